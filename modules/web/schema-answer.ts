// The answer to `GET /api/schema`. All of it but its end is known while the image is linked.

import type { Section, Settings } from "signalbox/settings/settings";
import { encodeUtf8 } from "signalbox/system/bytes";
import { type DeflatedStart, deflateEnd, deflateStart } from "signalbox/system/deflate";
import { freezeGenerators } from "signalbox/system/generators";
import { thaw } from "signalbox/system/thaw";
import { JSON_TYPE, jsonStream, type Request, type Response } from "./http";

export interface SchemaContext {
	readonly settings: Settings;
	/** What the schema says of each role. */
	readonly roles?: { readonly descriptions: readonly object[] };
	/** What `deflateSchema` has made of those two. */
	readonly deflatedSchema?: DeflatedStart;
}

/** Call it at the top level of a module. */
export function deflateSchema(
	sections: readonly Section[],
	roles: readonly object[],
): DeflatedStart {
	const escaped = (character: string): string =>
		`\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
	const open = [...describeSchema(sections, roles, "")].join("");
	return deflateStart(open.replace(/[^ -~]/g, escaped));
}

export function answerSchema(
	{ settings, roles, deflatedSchema }: SchemaContext,
	{ acceptsDeflate }: Request,
): Response {
	const end = `,"secretsSet":${JSON.stringify(settings.secretsSet)}}`;
	if (!deflatedSchema || !acceptsDeflate)
		return jsonStream(describeSchema(settings.sections, roles?.descriptions ?? [], end));
	return {
		status: 200,
		headers: { "Content-Type": JSON_TYPE, "Content-Encoding": "deflate" },
		body: new Uint8Array(deflatedSchema.buffer),
		ending: deflateEnd(deflatedSchema, encodeUtf8(end)),
	};
}

/**
 * Whole, it would not fit the heap. A slow client keeps this waiting, so it counts with indexes: each
 * iterator or `for…in` would hold dozens of slots meanwhile.
 */
function* describeSchema(
	sections: readonly Section[],
	roles: readonly object[],
	end: string,
): Generator<string> {
	yield '{"sections":[';
	for (let index = 0; index < sections.length; index++) {
		const { fields } = sections[index];
		const paths = Object.keys(fields);
		yield (index > 0 ? "," : "") + openSection(sections[index]);
		for (let at = 0; at < paths.length; at++)
			yield `${at > 0 ? "," : ""}"${paths[at]}":${JSON.stringify(thaw(fields[paths[at]]))}`;
		yield "}}";
	}
	yield '],"roles":[';
	for (let index = 0; index < roles.length; index++)
		yield `${index > 0 ? "," : ""}${JSON.stringify(thaw(roles[index]))}`;
	yield `]${end}`;
}

/** A section's JSON, up to its first field. */
function openSection({ fields: _, ...about }: Section): string {
	return `${JSON.stringify(thaw(about)).slice(0, -1)},"fields":{`;
}

freezeGenerators(describeSchema);
