/**
 * The members of a tree's object, in the order that they were added. A copy shares the table of names until one is added
 * or removed, which makes it many times cheaper than a copy of a `Map`.
 */
export class Children<Child> {
  constructor(
    private places = new Map<string, number>(),
    /** By place, as `names` is. A removed member leaves a hole. */
    readonly nodes: (Child | undefined)[] = [],
    public names: string[] = [],
    private sharesNames = false,
  ) {}

  get size(): number {
    return this.places.size;
  }

  /** The original must not change afterwards. */
  copy(): Children<Child> {
    return new Children(this.places, this.nodes.slice(), this.names, true);
  }

  get(name: string): Child | undefined {
    const place = this.places.get(name);
    return place === undefined ? undefined : this.nodes[place];
  }

  set(name: string, child: Child): void {
    const place = this.places.get(name);
    if (place !== undefined) this.nodes[place] = child;
    else {
      if (this.sharesNames) this.ownNames();
      this.places.set(name, this.nodes.push(child) - 1);
      this.names.push(name);
    }
  }

  delete(name: string): void {
    if (this.sharesNames) this.ownNames();
    this.nodes[this.places.get(name)!] = undefined;
    this.places.delete(name);
  }

  keys(): IterableIterator<string> {
    return this.places.keys();
  }

  *[Symbol.iterator](): Generator<[string, Child]> {
    for (const [name, place] of this.places) yield [name, this.nodes[place]!];
  }

  private ownNames(): void {
    this.places = new Map(this.places);
    this.names = this.names.slice();
    this.sharesNames = false;
  }
}
