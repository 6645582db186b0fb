-- Executable language specifications, and that of P4. docs/lua.md is the manual.

local p4spectec = {
  version = "0.1.0",
  ---An absent option.
  none = require("p4spectec.core").none,
}

---Loads a specification.
---@param paths? string|string[] .watsup files and folders; by default the P4 mechanization
---@param options? p4spectec.LoadOptions
---@return p4spectec.Spec? spec
---@return p4spectec.Failure? failure
function p4spectec.load(paths, options)
  return require("p4spectec.spec").load(paths, options)
end

---Type-checks a P4 program.
---@param path string
---@param options? p4spectec.CheckOptions
---@return p4spectec.Program? program
---@return p4spectec.Failure? failure
function p4spectec.check(path, options)
  return require("p4spectec.p4").check(path, options)
end

---The departures of p4c from the standard that `check` can follow.
---@param spec? p4spectec.Spec by default the P4 mechanization
---@return p4spectec.Departure[]
function p4spectec.departures(spec)
  return require("p4spectec.p4").departures(spec)
end

return p4spectec
