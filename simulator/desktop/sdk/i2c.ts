import { i2cClass } from "simulator/chips/io-classes";
import { circuit } from "simulator/desktop/bench";

export default i2cClass(circuit);
