// What the case's JSON Schema says about one key.

export const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

export class Schema {
  constructor(root) {
    this.root = root;
  }

  /** The forms that a key can take, without references, unions and null. */
  forms(schema) {
    if (schema.$ref) return this.forms(this.root.$defs[schema.$ref.split("/").pop()]);
    if (!schema.anyOf) return schema.type === "null" ? [] : [schema];
    return schema.anyOf.flatMap((each) => this.forms(each)).map((form) => ({ unit: schema.unit, examples: schema.examples, ...form }));
  }

  /** The form that is a table of known keys, if there is one. */
  table(schema) {
    return this.forms(schema).find((form) => form.properties);
  }

  /** The schema of the items, if the key can be a list of tables. */
  listedTable(schema) {
    return this.forms(schema).map((form) => form.items && this.table(form.items)).find(Boolean);
  }

  /** For a load or a criterion, the table of its kind with the choice of kinds. Any other table is returned as it is. */
  ofKind(table, kind) {
    if (!table.allOf) return table;
    const branch = table.allOf.find((each) => each.if.properties.kind.const === kind);
    const own = branch ? this.table(branch.then) : table;
    return { ...own, required: ["kind", ...(own.required ?? [])], properties: { ...own.properties, kind: table.properties.kind } };
  }

  /** The forms that are typed as text. */
  typedForms(schema) {
    return this.forms(schema).filter((form) => !form.properties && !(form.items && this.table(form.items)));
  }
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export const asText = (value) => (value == null ? "" : typeof value === "string" ? value : JSON.stringify(value));

/** The value that typed text means. The server checks it, so text that means nothing is passed on as it is. */
export function fromText(typed, forms) {
  const text = typed.trim(), types = forms.map((form) => form.type ?? "any");
  const allows = (...some) => !types.length || types.some((type) => type === "any" || some.includes(type));
  if (text === "") return undefined;
  if (types.length === 1 && types[0] === "string") return typed;
  if (/^[[{]/.test(text) || (allows("boolean") && /^(true|false)$/.test(text))) {
    try {
      return JSON.parse(text);
    } catch {
      if (allows("array") && /^\[[^[\]{}]*\]$/.test(text)) return listed(text.slice(1, -1));
    }
  }
  if (NUMBER.test(text) && Number.isFinite(Number(text)) && allows("number", "integer")) return Number(text);
  return types.includes("array") && (!allows("string") || /, /.test(text)) ? listed(text) : text;
}

// A comma between two digits is a decimal comma.
const listed = (text) => text.split(/\s*(?:;|,(?!\d)|(?<!\d),)\s*/).map((item) => (NUMBER.test(item) ? Number(item) : item.replace(/^"|"$/g, "")));
