import Resource from "Resource";
import type { Response } from "./http";

/** It holds no data, and is the log-in form until its requests carry the password. */
export function servePage(): Response {
	return {
		status: 200,
		headers: {
			"Content-Type": "text/html; charset=utf-8",
			"Content-Encoding": "gzip",
			"Content-Security-Policy":
				"default-src 'self' 'unsafe-inline' data:; connect-src 'self' ws:; frame-ancestors 'none'; form-action 'self'",
		},
		body: inFlash("page.gz"),
	};
}

/** A view of a resource, which is never copied to RAM. */
export function inFlash(name: string): Uint8Array {
	return new Uint8Array(new Resource(name) as unknown as ArrayBuffer);
}
