import { inC } from "lockstep/link";

export const openCard = (...pins) => inC("openCard", ...pins);
export const askCard = (...request) => inC("askCard", ...request);
export const cardOutcome = () => inC("cardOutcome");
export const cardBytes = () => inC("cardBytes");
