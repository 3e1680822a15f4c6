import { inC } from "lockstep/link";

export const openUart = (...options) => inC("openUart", ...options);
export const tuneUart = (...line) => inC("tuneUart", ...line);
export const readUart = (most) => inC("readUart", most);
export const writeUart = (bytes) => inC("writeUart", bytes);
export const closeUart = () => inC("closeUart");
