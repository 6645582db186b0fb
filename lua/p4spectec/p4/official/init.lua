-- The binding of the official rules: the mechanization that P4's designers keep. See
-- docs/official.md.

local typing = require "p4spectec.p4.official.typing"

---The rules print `bit < 8 >` and `S<>`.
local function tidy(text)
  return (text:gsub("([%a_]) < (%d+) >", "%1<%2>"):gsub("<>", ""):gsub(" < >", ""))
end

---Our own rules have these relations too, but theirs instantiate the typed program. Rules that only
---check are known by a type that an abstract syntax has no use for.
local function recognises(spec)
  local check, instantiate = spec:_signature "Program_ok", spec:_signature "Program_inst"
  if not check then return false end
  if not instantiate then return spec._engine:type_named "typeIdentifier" ~= nil end
  local program = spec._engine:type_named "p4program"
  return program ~= nil and check.inputs[1] == program and instantiate.inputs[1] == program
end

---@type p4spectec.Binding
return {
  recognises = recognises,
  reader = function(spec)
    return require "p4spectec.p4.official.reader"(spec)
  end,
  tidy = tidy,
  program = typing.program,
  check = typing.check,
  instantiate = typing.instantiate,
  departures = function()
    return {}
  end,
  always_instantiates = function()
    return false
  end,
}
