// ChirpStack's gRPC API through its makers' client, with plain objects in and out.
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { credentials, Metadata } from "@grpc/grpc-js";

// The package is generated CommonJS, whose exports `import` cannot see.
const require = createRequire(import.meta.url);
const load = (file) => require(`@chirpstack/chirpstack-api/${file}`);

const SERVICE_FILES = {
	Application: "application",
	Device: "device",
	DeviceProfile: "device_profile",
	Fuota: "fuota",
	Gateway: "gateway",
	MulticastGroup: "multicast_group",
	Tenant: "tenant",
};

/** Its messages and enumerations, by name. */
export const types = Object.assign(
	{},
	require("google-protobuf/google/protobuf/struct_pb"),
	load("common/common_pb"),
	...Object.values(SERVICE_FILES).map((file) => load(`api/${file}_pb`)),
);

/** A field that the message does not have is an error. */
export function message(Type, fields) {
	const result = new Type();
	for (const [name, value] of Object.entries(fields)) {
		if (value === undefined) throw new Error(`${name} has no value`);
		result[`set${name[0].toUpperCase()}${name.slice(1)}`](value);
	}
	return result;
}

/** Gives a function to call such as `call("Device.get", { devEui })`. */
export function connect(t, address, token) {
	const metadata = new Metadata();
	metadata.set("authorization", `Bearer ${token}`);
	const clients = {};
	for (const [service, file] of Object.entries(SERVICE_FILES)) {
		const Client = load(`api/${file}_grpc_pb`)[`${service}ServiceClient`];
		// A proxy that the environment names is no way to loopback.
		const options = { "grpc.enable_http_proxy": 0 };
		clients[service] = new Client(address, credentials.createInsecure(), options);
		t.after(() => clients[service].close());
	}
	return async (name, fields) => {
		const [service, methodName] = name.split(".");
		const method = clients[service][methodName];
		const request = message(method.requestType, fields);
		return (await promisify(method).call(clients[service], request, metadata)).toObject();
	};
}
