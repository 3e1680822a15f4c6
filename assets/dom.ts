type Child = Node | string | false | undefined;

/** Builds an element. Strings become text nodes, so nothing is ever parsed as HTML. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
	tag: Tag,
	attributes: Record<string, string> = {},
	...children: Child[]
): HTMLElementTagNameMap[Tag] {
	const element = document.createElement(tag);
	for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
	element.append(...children.filter((child): child is Node | string => Boolean(child)));
	return element;
}

export function svg(
	tag: string,
	attributes: Record<string, string | number> = {},
	...children: Child[]
): SVGElement {
	const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
	for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
	element.append(...children.filter((child): child is Node | string => Boolean(child)));
	return element;
}

export type Fact = readonly [label: string, value: Node | string | undefined];

/** Terms and descriptions for a `dl`. Facts without a value are left out. */
export function facts(rows: readonly Fact[]): Node[] {
	return rows.flatMap(([label, value]) =>
		value === undefined ? [] : [el("dt", {}, label), el("dd", {}, value)],
	);
}

/** Replaces the children only if they differ, so that a selection in them survives a refresh. */
export function update(parent: Element, children: readonly Node[]): void {
	const same = (child: Node, index: number): boolean => child.isEqualNode(parent.childNodes[index]);
	if (children.length !== parent.childNodes.length || !children.every(same)) {
		parent.replaceChildren(...children);
	}
}
