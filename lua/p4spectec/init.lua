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

---The language that the options of `check` ask for.
---@param options { spec: any, language: any }
---@return p4spectec.Language? language
---@return p4spectec.ProgramFailure? failure
function p4spectec._language(options)
  local language, problem = require("p4spectec.language.loader").of(options)
  if language == false then return (require "p4spectec.p4") end
  return language, problem
end

---Reads a program and type-checks it. It is P4, unless the spec has a language of its own.
---@param path string
---@param options? p4spectec.CheckOptions
---@return p4spectec.Program|p4spectec.DefinedProgram|nil program
---@return p4spectec.Failure? failure
function p4spectec.check(path, options)
  local misuse = require "p4spectec.base.misuse"
  misuse.expect(path, "string", "the path")
  options = misuse.expect(options == nil and {} or options, "table", "the table of options")
  local language, problem = p4spectec._language(options)
  if not language then return nil, problem end
  return language.check(path, options)
end

---The departures of p4c from the standard that `check` can follow.
---@param spec? p4spectec.Spec by default the P4 mechanization
---@return p4spectec.Departure[]
function p4spectec.departures(spec)
  return require("p4spectec.p4").departures(spec)
end

return p4spectec
