import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { parse } from "yaml";
import { receiverSettings } from "../../simulator/scenarios";
import { inProject } from "../../tools/paths";
import { provisionedBoard } from "../helpers/rig";

const description = parse(readFileSync(inProject("docs/openapi.yaml"), "utf8"));
const operations = Object.entries(description.paths).flatMap(([path, methods]) =>
	Object.entries(methods).map(([method, operation]) => ({
		path,
		method: method.toUpperCase(),
		...operation,
	})),
);
const resolve = (part) =>
	part?.$ref
		? part.$ref
				.split("/")
				.slice(1)
				.reduce((inner, name) => inner[name], description)
		: part;

function assertFits(value, reference, where) {
	const { type, required = [], properties = {}, items } = resolve(reference);
	const actual = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
	assert.ok([type].flat().includes(actual), `${where} is ${actual}`);
	for (const item of items ? value : []) assertFits(item, items, `${where}[]`);
	for (const name of value ? required : []) assert.ok(name in value, `${where} lacks ${name}`);
	for (const name in properties)
		if (value?.[name] !== undefined) assertFits(value[name], properties[name], `${where}.${name}`);
}

test("the description has exactly the firmware's routes", () => {
	const sources = readdirSync(inProject("modules"), { recursive: true }).filter((name) =>
		name.endsWith(".ts"),
	);
	const routes = sources.flatMap((name) =>
		[
			...readFileSync(inProject("modules", name), "utf8").matchAll(
				/method: "(\w+)",\s+path: "([^"]+)"/g,
			),
		].map(([, method, path]) => `${method} ${path}`),
	);
	const described = operations.map(({ method, path }) => `${method} ${path}`);
	// Two roles may have the same route.
	assert.deepEqual(described.sort(), [...new Set(routes)].sort());
});

for (const {
	method,
	path,
	security,
	requestBody,
	responses,
	parameters = [],
	"x-role": role = "sensor",
	"x-card": hasCard = false,
} of operations) {
	test(`${method} ${path} answers as described, and only with the password`, () => {
		const { world, request, board } = provisionedBoard({
			model: hasCard ? "lilygo-t3" : "heltec-v2",
			settings: {
				...receiverSettings(["House"]),
				role,
				"display.message": "Hi",
				"card.on": hasCard,
			},
		});
		const { example } = requestBody?.content["application/json"] ?? {};
		const body = example?.password ? { password: board.password } : example;
		const query = parameters.map(resolve).map(({ name, example: value }) => `${name}=${value}`);
		const ask = (headers) => request(method, `${path}?${query.join("&")}`, body, headers);
		world.run(10_000);
		assert.equal(ask({ Authorization: undefined }).status === 401, security === undefined);
		const { status, json } = ask({});
		const response = resolve(responses[status]);
		assert.ok(response, `${status} is not described: ${json?.error}`);
		if (json !== undefined)
			assertFits(json, response.content["application/json"].schema, "the answer");
	});
}
