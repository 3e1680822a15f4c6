import { spiClass } from "simulator/chips/io-classes";
import { circuit } from "simulator/desktop/bench";

export default spiClass(circuit);
