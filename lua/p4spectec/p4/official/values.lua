-- Where the cases of the official type `value` keep their parts.

local rules = require "p4spectec.p4.official.rules"

-- Fields are a list of values with their names. This is where each name was last found.
local guesses = {}

local function position_of(fields, name)
  local guess = fields[guesses[name] or 1]
  if guess and guess[2] == name then return guesses[name] or 1, guess end
  for position = 1, #fields do
    local field = fields[position]
    if field[2] == name then
      guesses[name] = position
      return position, field
    end
  end
end

---@type p4spectec.FieldAccess
local LIST = {
  get = function(fields, name)
    local _, field = position_of(fields, name)
    return field and field[1]
  end,
  put = function(fields, name, value)
    local position, field = position_of(fields, name)
    return fields:with(position, field:with(1, value))
  end,
  list = function(fields)
    local members, names = {}, {}
    for i = 1, #fields do
      members[i], names[i] = fields[i]:unpack()
    end
    return members, names
  end,
}

---The rules compare serializable enums by their numbers, and have this name for any member.
local function numbered_member(member, inner)
  return member:with(2, "__UNSPECIFIED"):with(3, inner)
end

---@type table<string, p4spectec.Form>
return {
  ["`B _"] = { kind = "bool", truth = 1 },
  ["_ W _"] = { kind = "bit", width = 1, number = 2 },
  ["_ S _"] = { kind = "int", width = 1, number = 2 },
  ["D _"] = { kind = "integer", number = 1 },
  ["_ . _ V _"] = { kind = "varbit", limit = 1, width = 2, number = 3 },
  ['" _ "'] = { kind = "string", name = 1 },
  ["ERROR . _"] = { kind = "error", name = 1 },
  ["MATCH_KIND . _"] = { kind = "match_kind", name = 1 },
  ["_ . _"] = { kind = "enum", type = 1, name = 2 },
  ["_ . _ . _"] = { inner = 3, wrap = numbered_member },
  ["STRUCT _ { _ }"] = { kind = "struct", type = 1, fields = 2, access = LIST },
  ["RECORD { _ }"] = { kind = "struct", fields = 1, access = LIST },
  ["HEADER _ { _ ; _ }"] = { kind = "header", type = 1, valid = 2, fields = 3, access = LIST },
  ["HEADER_UNION _ { _ }"] = { kind = "union", type = 1, fields = 2, access = LIST },
  ["HEADER_STACK [ _ ( _ ; _ ) ]"] = { kind = "stack", elements = 1 },
  ["TUPLE ( _ )"] = { kind = "tuple", elements = 1 },
  ["SEQ ( _ )"] = { kind = "tuple", elements = 1 },
  ["LIST [ _ ]"] = { kind = "list", elements = 1 },
  ["REF _"] = { kind = "object", name = 1, spell = rules.id },
}
