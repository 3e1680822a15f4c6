import Resource from "Resource";
import type { Route } from "./http";

export const PAGE_ROUTE: Route = Object.freeze({
	method: "GET",
	path: "/",
	// It holds no data, and is the log-in form until its requests carry the password.
	open: true,
	handle: () => ({
		status: 200,
		headers: {
			"Content-Type": "text/html; charset=utf-8",
			"Content-Encoding": "gzip",
			"Content-Security-Policy":
				"default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'; form-action 'self'",
		},
		// A view of flash: the page is never copied to RAM.
		body: new Uint8Array(new Resource("page.gz") as unknown as ArrayBuffer),
	}),
});
