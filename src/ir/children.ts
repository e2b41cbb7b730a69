/** Up to this many names, a search is faster than a table, and far cheaper to set up. */
const MAX_SEARCHED = 8;

/**
 * The members of a tree's object, in the order that they were added. A copy shares the names until one is added
 * or removed, which makes it many times cheaper than a copy of a `Map`.
 */
export class Children<Child> {
  constructor(
    /** By place, as `names` is. A removed member leaves a hole. */
    readonly nodes: (Child | undefined)[] = [],
    public names: string[] = [],
    public size = 0,
    private places: Map<string, number> | undefined = undefined,
    private sharesNames = false,
  ) {}

  /** The original must not change afterwards. */
  copy(): Children<Child> {
    return new Children(this.nodes.slice(), this.names, this.size, this.places, true);
  }

  get(name: string): Child | undefined {
    const place = this.placeOf(name);
    return place < 0 ? undefined : this.nodes[place];
  }

  set(name: string, child: Child): void {
    const place = this.placeOf(name);
    if (place >= 0 && this.nodes[place]) this.nodes[place] = child;
    else this.add(name, child);
  }

  delete(name: string): void {
    this.nodes[this.placeOf(name)] = undefined;
    this.size--;
  }

  *keys(): Generator<string> {
    for (const [name] of this) yield name;
  }

  *[Symbol.iterator](): Generator<[string, Child]> {
    for (const [place, child] of this.nodes.entries()) if (child) yield [this.names[place]!, child];
  }

  /** The last place that had this name. */
  private placeOf(name: string): number {
    if (this.places) return this.places.get(name) ?? -1;
    let place = this.names.length;
    while (place-- && this.names[place] !== name);
    return place;
  }

  private add(name: string, child: Child): void {
    if (this.sharesNames) {
      this.names = this.names.slice();
      this.places &&= new Map(this.places);
      this.sharesNames = false;
    }
    this.size++;
    this.nodes.push(child);
    this.names.push(name);
    if (this.places) this.places.set(name, this.names.length - 1);
    else if (this.names.length > MAX_SEARCHED) this.places = new Map(this.names.map((each, place) => [each, place]));
  }
}
