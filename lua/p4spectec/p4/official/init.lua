-- The binding of the official rules: the mechanization that P4's designers keep. See
-- docs/official.md.

local typing = require "p4spectec.p4.official.typing"

---@type p4spectec.Binding
return {
  -- Our own `p4program` is a list of abstract declarations.
  recognises = function(spec)
    local inputs = (spec:_signature "Program_ok" or {}).inputs or {}
    local input = #inputs == 1 and spec._engine:syntax(inputs[1]) or {}
    return input.name == "p4program" and input.kind == "variant"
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
