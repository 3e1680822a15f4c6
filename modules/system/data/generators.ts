/** The linker freezes a function's prototype but not a generator's, which would then take RAM. */
export function freezeGenerators(...generators: readonly { prototype: object }[]): void {
	for (const { prototype } of generators) Object.freeze(prototype);
}
