-- The binding of the official rules: the mechanization that P4's designers keep. See
-- docs/official.md.

local typing = require "p4spectec.p4.official.typing"

---@type p4spectec.Binding
return {
  -- Our own `Program_ok` takes a list of declarations.
  recognises = function(spec)
    local inputs = (spec:_signature "Program_ok" or {}).inputs or {}
    return #inputs == 1 and spec._engine:syntax(inputs[1]).name == "p4program"
  end,
  reader = function(spec)
    return require "p4spectec.p4.official.reader"(spec)
  end,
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
