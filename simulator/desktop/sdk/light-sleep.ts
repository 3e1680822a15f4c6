// The desktop build never starts from a deep sleep, so it has no use for these.

export function allowLightSleep(): void {}

export function forbidLightSleep(): void {}

export function wasPressedInLightSleep(): boolean {
	return false;
}
