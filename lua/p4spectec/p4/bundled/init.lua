-- The binding of the rules in `spec/`, and of copies of them.

local departures = require "p4spectec.p4.bundled.departures"
local typing = require "p4spectec.p4.bundled.typing"

---@type p4spectec.Binding
return {
  recognises = typing.applies,
  program = typing.program,
  declarations = typing.declarations,
  extend = typing.extend,
  write = function(...)
    return require "p4spectec.p4.bundled.writer"(...)
  end,
  check = typing.check,
  called = require("p4spectec.p4.bundled.syntax").called,
  warnings = function(...)
    return require "p4spectec.p4.bundled.warnings"(...)
  end,
  warnings_folder = "8-warnings",
  departures = departures.list,
  always_instantiates = departures.instantiate,
  instantiate = function(...)
    return require("p4spectec.p4.bundled.runtime").instantiate(...)
  end,
}
