// Stands in for both `embedded:storage/flash` and `embedded:update`.

function open(): never {
	throw new Error("the desktop build has no firmware slots");
}

export default Object.freeze({ open });
