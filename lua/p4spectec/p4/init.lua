-- P4 programs: `check` reads one and runs the typing rules on it.

local binding = require "p4spectec.p4.binding"
local departures = require "p4spectec.p4.departures"
local diagnosis = require "p4spectec.language.diagnosis"
local failure = require "p4spectec.base.failure"
local frontend = require "p4spectec.p4.frontend"
local misuse = require "p4spectec.base.misuse"
local reader = require "p4spectec.language.reader"
local specs = require "p4spectec.spec"

---@class p4spectec.CheckOptions: p4spectec.PreprocessorOptions
---@field source? string the program's text, in place of what its file holds
---@field spec? p4spectec.Spec|string|string[] a loaded mechanization, or the files of one
---@field language? string|p4spectec.LanguageDefinition in place of P4: a file or a definition
---@field il? boolean use the IL interpreter; not for a loaded spec
---@field det? boolean check that the rules are deterministic; not for a loaded spec
---@field instantiate? boolean also instantiate the program
---@field p4c? boolean follow p4c's test compiler where it departs from the standard
---@field target? string follow this back end of p4c instead, and define its macros
---@field departures? string[] turn these on, or off if the name follows "no-"
---@field warnings? boolean|p4spectec.WarningLevels also run the rules for warnings

---A well-typed P4 program.
---@class p4spectec.Program
---@field path string
---@field spec p4spectec.Spec
---@field ir p4spectec.Value the typed program
---@field warnings p4spectec.Diagnostic[]
---@field private _binding p4spectec.Binding
---@field private _parsed p4spectec.Parsed
---@field private _choice? table<string, boolean> of departures
---@field private _instance? table
local Program = { __name = "p4spectec.program" }
Program.__index = Program

---The file, line, column and source line of a position that a value carries.
---@param position integer?
---@return p4spectec.Diagnostic?
function Program:place(position)
  return self._parsed:place(position)
end

local departures_of = setmetatable({}, { __mode = "k" })

---Listing the departures costs as much as checking a small program, so it is done once for a spec.
local function declared_for(program)
  local spec = program.spec
  departures_of[spec] = departures_of[spec] or program._binding.departures(spec)
  return departures_of[spec]
end

---The typed IR writes x'1 for an x that hides another.
local function as_written(text)
  return (text:gsub("([%w_])'%d+", "%1"))
end

---Puts a failure of the engine on its line of this program.
---@param cause p4spectec.Failure
---@return p4spectec.ProgramFailure
function Program:_diagnose(cause)
  return diagnosis.of(self, cause, self._binding.tidy or as_written)
end

---The same for a rejection, with the departures that would lift it.
---@param cause p4spectec.Failure
---@param run fun(choice: table<string, boolean>): any, p4spectec.Failure? the rules that failed
---@return p4spectec.ProgramFailure
function Program:_reject(cause, run)
  local problem = self:_diagnose(cause)
  if problem.kind ~= "failure" then return problem end
  local declared = declared_for(self)
  local function is_same(other)
    return tostring(self:_diagnose(other)) == tostring(problem)
  end
  local choice = self._choice or departures.choose(declared, {})
  departures.advise(problem, declared, choice, run, is_same)
  return problem
end

---Runs the instantiation rules, once however often it is called.
---@return table? instance
---@return p4spectec.ProgramFailure? failure
function Program:_instantiate()
  if self._instance then return self._instance end
  local function run(choice)
    return self._binding.instantiate(self.spec, self.ir, choice, self._parsed)
  end
  local instance, cause = run(self._choice)
  if not instance then return nil, self:_reject(cause, run) end
  self._instance = instance
  return instance
end

---Starts a fresh switch that runs the program.
---@param options? p4spectec.SwitchOptions
---@return p4spectec.Switch? switch
---@return p4spectec.SwitchFailure? failure
function Program:start(options)
  return require("p4spectec.arch.switch").start(self, options)
end

misuse.require_colon(Program)

-- The bundled mechanization, loaded once for each choice of interpreter.
local bundled = {}

local function spec_for(options)
  if options.spec then return specs.of(options) end
  local key, problem = (options.il and "il" or "sl") .. (options.det and " det" or ""), nil
  if not bundled[key] then
    bundled[key], problem = specs.of(options)
  end
  return bundled[key], problem
end

local OPTIONS = {
  source = "string",
  include = "strings",
  define = "table",
  undefine = "strings",
  spec = true,
  il = "boolean",
  det = "boolean",
  instantiate = "boolean",
  p4c = "boolean",
  target = "string",
  departures = "strings",
  warnings = true,
}

---@return any the program as the rules take it
local function parse_program(program, options)
  local read = program._binding.reader and program._binding.reader(program.spec)
  local file = reader.file(program.path, options.source)
  local parsed, problem = failure.catch(frontend.parse, file, options, read)
  if not parsed then
    error(failure.with_others(problem, function(first)
      return require("p4spectec.p4.errors").after_parsing(program, file, options, first)
    end))
  end
  program._parsed, program.warnings = parsed, parsed.warnings
  return program._binding.program(program.spec, program._parsed)
end

local function expect_judge(spec, relation)
  local inputs = (spec:_signature(relation) or {}).inputs or {}
  if #inputs ~= 1 or inputs[1] ~= spec:_signature("Program_ok").inputs[1] then
    failure.give_up(
      ("the spec has no relation `%s` whose only input is a program"):format(relation)
    )
  end
end

local function check_program(program, options, choice, relation)
  if relation then expect_judge(program.spec, relation) end
  local declarations = parse_program(program, options)
  program._choice = choice
  local function run(chosen)
    return program._binding.check(program.spec, declarations, chosen, relation)
  end
  local ir, cause = run(choice)
  if not ir then
    error(failure.with_others(program:_reject(cause, run), function(first)
      if relation then return {} end
      return require("p4spectec.p4.errors").after_typing(program, declarations, first)
    end))
  end
  program.ir = ir
  if relation then return program end
  if
    options.instantiate or choice and program._binding.always_instantiates(program.spec, choice)
  then
    local instance, problem = program:_instantiate()
    if not instance then error(problem) end
  end
  if options.warnings then
    require("p4spectec.p4.warnings").add(program, declarations, options.warnings, as_written)
  end
  return program
end

---Nil stands for the usual departures, which the rules know themselves.
local function choice_of(program, options)
  if not departures.asked(options) then return nil end
  local choice, problem = departures.choose(declared_for(program), options)
  if not choice then misuse.raise("%s", problem) end
  return choice
end

---@class p4spectec.P4: p4spectec.Language
local p4 = { extension = "p4", has_switch = true, has_warnings = true }

---@param text string a printed program
---@param value? p4spectec.Value that program
---@return string
function p4.layout(text, value)
  return require "p4spectec.p4.layout"(text, value)
end

---@return p4spectec.Suite
function p4.suite()
  return (require "p4spectec.p4.suite")
end

local function with_program(action, path, options, relation)
  options = misuse.options(options, OPTIONS)
  local levels = options.warnings and require("p4spectec.p4.warnings").levels(options.warnings)
  local spec, problem = spec_for(options)
  if not spec then return nil, problem end
  local program = setmetatable({ path = path, spec = spec, _binding = binding.of(spec) }, Program)
  if not program._binding then
    local message = "the specification is not one of P4, and has no language.lua that says how "
      .. "to read its programs"
    return nil, failure.new("error", message)
  end
  local choice = choice_of(program, options)
  local derived = { define = departures.macros(options), warnings = levels }
  options = setmetatable(derived, { __index = options })
  return failure.catch(action, program, options, choice, relation)
end

---Preprocesses, parses and type-checks a program.
---@param path string a file, or "-" for standard input
---@param options? p4spectec.CheckOptions
---@param relation? string judges the program, in place of typing and instantiation
---@return p4spectec.Program? program
---@return p4spectec.ProgramFailure|p4spectec.Failure? failure the latter for a faulty spec
function p4.check(path, options, relation)
  return with_program(check_program, path, options, relation)
end

---Preprocesses and parses a program.
---@param path string
---@param options? p4spectec.CheckOptions
---@return p4spectec.Value? program
---@return p4spectec.ProgramFailure|p4spectec.Failure? failure
function p4.parse(path, options)
  return with_program(function(program, settings)
    local parsed = parse_program(program, settings)
    return program.spec:value("p4program", parsed)
  end, path, options)
end

---@param spec p4spectec.Spec
---@param program p4spectec.Value as `parse` gives it
---@return string
function p4.write(spec, program)
  return binding.of(spec).write(spec, program)
end

---@param path string|p4spectec.File
---@param options? p4spectec.CheckOptions
---@return p4spectec.Draft? draft
---@return p4spectec.ProgramFailure|p4spectec.Failure? failure
function p4.draft(path, options)
  return with_program(require "p4spectec.p4.draft", path, options)
end

---@param spec? p4spectec.Spec by default the bundled mechanization
---@return p4spectec.Departure[]
function p4.departures(spec)
  spec = spec or assert(spec_for {})
  local found = binding.of(spec)
  return found and found.departures(spec) or {}
end

return p4
