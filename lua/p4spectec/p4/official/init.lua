-- The binding of the official rules: the mechanization that P4's designers keep. See
-- docs/official.md.

local typing = require "p4spectec.p4.official.typing"

---The rules print `bit < 8 >` and `S<>`.
local function tidy(text)
  return (text:gsub("([%a_]) < (%d+) >", "%1<%2>"):gsub("<>", ""):gsub(" < >", ""))
end

---@type p4spectec.Binding
return {
  -- Our own rules have a `Program_ok` and a `p4program` too, but their syntax is abstract.
  recognises = function(spec)
    return spec:_signature "Program_ok" ~= nil and spec._engine:type_named "typeIdentifier" ~= nil
  end,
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
