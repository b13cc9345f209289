// node validate.mjs SCHEMA.json < document.json: exits 1 and lists the faults if the document does not fit.
import { readFileSync } from "node:fs";
import Ajv from "ajv";
import Ajv04 from "ajv-draft-04";
import addFormats from "ajv-formats";

const schema = JSON.parse(readFileSync(process.argv[2], "utf8"));
const Validator = schema.$schema.includes("draft-04") ? Ajv04 : Ajv;
const validator = addFormats(new Validator({ strict: false, unicodeRegExp: false }));
if (!validator.validate(schema, JSON.parse(readFileSync(0, "utf8")))) {
  console.error(validator.errorsText());
  process.exitCode = 1;
}
