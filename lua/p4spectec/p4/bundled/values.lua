-- Where the cases of the rules' type `value` keep their parts.

---@type table<string, p4spectec.Form>
return {
  ["`BOOLEAN _"] = { kind = "bool", truth = 1 },
  ["_ W _"] = { kind = "bit", width = 1, number = 2 },
  ["_ S _"] = { kind = "int", width = 1, number = 2, signed = true },
  ["`INTEGER _"] = { kind = "integer", number = 1, bits = 32 },
  ["VARBIT _ _ _"] = { kind = "varbit", limit = 1, width = 2, number = 3 },
  ["STRING _"] = { kind = "string", name = 1 },
  ["ERROR _"] = { kind = "error", name = 1, bits = 32 },
  ["ENUM _ _"] = { kind = "enum", type = 1, name = 2, bits = 32 },
  ["MATCH_KIND _"] = { kind = "match_kind", name = 1 },
  ["STRUCT _ _"] = { kind = "struct", type = 1, fields = 2 },
  ["HEADER _ _ _"] = { kind = "header", type = 1, valid = 2, fields = 3 },
  ["HEADER_UNION _ _"] = { kind = "union", type = 1, fields = 2 },
  ["STACK _ _"] = { kind = "stack", elements = 1 },
  ["ARRAY _"] = { kind = "array", elements = 1 },
  ["TUPLE _"] = { kind = "tuple", elements = 1 },
  ["LIST _"] = { kind = "list", elements = 1 },
  ["OBJECT _"] = { kind = "object", name = 1 },
  ["VOID"] = { kind = "void" },
}
