/** Up to this many names, a search is faster than a table, and far cheaper to set up. */
const MAX_SEARCHED = 16;

// In place of `changedPlace`.
const UNCHANGED = -1;
const OWNS_NODES = -2;

/** The names of an object's members. A removed member keeps its place, as a hole among the nodes. */
interface Layout {
  readonly names: string[];
  places: Map<string, number> | undefined;
  size: number;
  /** Who alone may change it. */
  readonly owner: object;
}

/**
 * The members of a tree's object, in the order that they were added. Most copies are made to change one member, so a copy
 * shares the names until one is added or removed, and the nodes until a second one changes.
 */
export class Children<Child> {
  private layout: Layout;

  constructor(
    private nodes: (Child | undefined)[] = [],
    layout?: Layout,
    private changedPlace = OWNS_NODES,
    private changed: Child | undefined = undefined,
  ) {
    this.layout = layout ?? { names: [], places: undefined, size: 0, owner: this };
  }

  get size(): number {
    return this.layout.size;
  }

  /** By place. */
  get names(): readonly string[] {
    return this.layout.names;
  }

  /** The original must not change afterwards. */
  copy(): Children<Child> {
    if (this.changedPlace >= 0) this.ownNodes();
    return new Children(this.nodes, this.layout, UNCHANGED);
  }

  at(place: number): Child | undefined {
    return place === this.changedPlace ? this.changed : this.nodes[place];
  }

  get(name: string): Child | undefined {
    const place = this.placeOf(name);
    return place < 0 ? undefined : this.at(place);
  }

  set(name: string, child: Child): void {
    const place = this.placeOf(name);
    if (place < 0 || !this.nodes[place]) this.add(name, child);
    else if (this.changedPlace === OWNS_NODES) this.nodes[place] = child;
    else if (this.changedPlace !== UNCHANGED && this.changedPlace !== place) this.ownNodes()[place] = child;
    else {
      this.changedPlace = place;
      this.changed = child;
    }
  }

  delete(name: string): void {
    this.ownNodes()[this.placeOf(name)] = undefined;
    this.ownLayout().size--;
  }

  *keys(): Generator<string> {
    for (const [name] of this) yield name;
  }

  *[Symbol.iterator](): Generator<[string, Child]> {
    for (const [place, name] of this.names.entries()) if (this.nodes[place]) yield [name, this.at(place)!];
  }

  /** The last place that had this name. */
  private placeOf(name: string): number {
    const { names, places } = this.layout;
    if (places) return places.get(name) ?? -1;
    let place = names.length;
    while (place-- && names[place] !== name);
    return place;
  }

  private ownNodes(): (Child | undefined)[] {
    if (this.changedPlace !== OWNS_NODES) this.nodes = this.nodes.slice();
    if (this.changedPlace >= 0) this.nodes[this.changedPlace] = this.changed;
    this.changedPlace = OWNS_NODES;
    return this.nodes;
  }

  private ownLayout(): Layout {
    const { names, places, size, owner } = this.layout;
    if (owner !== this) this.layout = { names: names.slice(), places: places && new Map(places), size, owner: this };
    return this.layout;
  }

  private add(name: string, child: Child): void {
    const layout = this.ownLayout();
    const { names, places } = layout;
    layout.size++;
    this.ownNodes().push(child);
    names.push(name);
    if (places) places.set(name, names.length - 1);
    else if (names.length > MAX_SEARCHED) layout.places = new Map(names.map((each, place) => [each, place]));
  }
}
