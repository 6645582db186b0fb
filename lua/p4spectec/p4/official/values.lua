-- Where the cases of the official type `value` keep their parts.

local rules = require "p4spectec.p4.official.rules"

---@type table<string, p4spectec.Form>
return {
  ["`B _"] = { kind = "bool", truth = 1 },
  ["_ W _"] = { kind = "bit", width = 1, number = 2 },
  ["_ S _"] = { kind = "int", width = 1, number = 2, signed = true, holds_bits = true },
  ["D _"] = { kind = "integer", number = 1, bits = 32 },
  ["_ . _ V _"] = { kind = "varbit", limit = 1, width = 2, number = 3 },
  ['" _ "'] = { kind = "string", name = 1 },
  ["ERROR . _"] = { kind = "error", name = 1, bits = 32 },
  ["MATCH_KIND . _"] = { kind = "match_kind", name = 1 },
  ["_ . _"] = { kind = "enum", type = 1, name = 2, bits = 32 },
  -- The rules compare serializable enums by their numbers, and have this name for any member.
  ["_ . _ . _"] = { inner = 3, label = 2, unlabeled = "__UNSPECIFIED" },
  ["STRUCT _ { _ }"] = { kind = "struct", type = 1, fields = 2 },
  ["RECORD { _ }"] = { kind = "struct", fields = 1 },
  ["HEADER _ { _ ; _ }"] = { kind = "header", type = 1, valid = 2, fields = 3 },
  ["HEADER_UNION _ { _ }"] = { kind = "union", type = 1, fields = 2 },
  ["HEADER_STACK [ _ ( _ ; _ ) ]"] = { kind = "stack", elements = 1 },
  ["TUPLE ( _ )"] = { kind = "tuple", elements = 1 },
  ["SEQ ( _ )"] = { kind = "tuple", elements = 1 },
  ["LIST [ _ ]"] = { kind = "list", elements = 1 },
  ["REF _"] = { kind = "object", name = 1, spell = rules.id },
}
