-- The binding of the official rules: the mechanization that P4's designers keep. See
-- docs/official.md.

local programs = require "p4spectec.p4.official.programs"
local typing = require "p4spectec.p4.official.typing"

---The rules print `bit < 8 >` and `S<>`.
local function tidy(text)
  return (text:gsub("([%a_]) < (%d+) >", "%1<%2>"):gsub("<>", ""):gsub(" < >", ""))
end

---Our own rules have these relations too, but theirs instantiate the typed program, and an abstract
---syntax has no use for a `typeIdentifier`.
local function recognises(spec)
  if not (spec:_signature "Program_ok" and spec._engine:type_named "p4program") then
    return false
  end
  return typing.instantiates_source(spec) or spec._engine:type_named "typeIdentifier" ~= nil
end

---@type p4spectec.Binding
return {
  recognises = recognises,
  reader = function(spec)
    return require "p4spectec.p4.official.reader"(spec)
  end,
  tidy = tidy,
  program = typing.program,
  declarations = programs.declarations,
  extend = programs.extend,
  write = programs.write,
  check = typing.check,
  instantiate = typing.instantiate,
  departures = function()
    return {}
  end,
  always_instantiates = function()
    return false
  end,
}
