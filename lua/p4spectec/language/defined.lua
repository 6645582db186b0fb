-- A language that a user has defined, and its programs.

local Externs = require "p4spectec.language.externs"
local diagnosis = require "p4spectec.language.diagnosis"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local reader = require "p4spectec.language.reader"
local specs = require "p4spectec.spec"
local wording = require "p4spectec.base.wording"

---A program that its language accepts.
---@class p4spectec.DefinedProgram
---@field path string
---@field spec p4spectec.Spec
---@field tree p4spectec.Value as it was parsed
---@field ir p4spectec.Value the first output of the language's `check`, or else the tree
---@field warnings p4spectec.Diagnostic[]
---@field private _file p4spectec.File
---@field private _externs p4spectec.LanguageExterns
---@field private _language { definition: p4spectec.LanguageDefinition, path: string? }
local Program = { __name = "p4spectec.program" }
Program.__index = Program

---The file, line, column and source line of a position that a value carries.
---@param position integer?
---@return p4spectec.Diagnostic?
function Program:place(position)
  return reader.place(self._file, position)
end

local function faulty(language, format, ...)
  return failure.new("error", format:format(...), { file = language.path })
end

---Runs the relation or function that a field of the definition gives, as `pcall` does.
local function attempt(spec, externs, given, tree, ...)
  externs:forget()
  if type(given) == "function" then return interruption.pcall(given, spec, tree, ...) end
  return interruption.pcall(spec.run, spec, given, tree)
end

---The failure of an attempt that raised an error, or gave neither a result nor a cause.
local function breakdown(path, field, finished, raised)
  local problem = finished and "it gave no result, and no failure of the spec" or raised
  local message = ("the language's `%s` failed: %s"):format(field, problem)
  return failure.new("error", message, { file = path })
end

local function conclude(program, field, finished, first, ...)
  if finished and first ~= nil then return first, ... end
  local cause = finished and ...
  if type(cause) == "table" and cause.derivation then
    return nil, diagnosis.of(program, program._externs:explained(program.spec, cause))
  end
  return nil, breakdown(program.path, field, finished, first)
end

local function judge(program, field)
  local given, spec, externs = program._language.definition[field], program.spec, program._externs
  return conclude(program, field, attempt(spec, externs, given, program.tree, program.ir))
end

---Runs the program by the language's `run`.
---@return p4spectec.Value? ... its outputs, or true if it has none; or nil and a failure
function Program:run()
  if self._language.definition.run then return judge(self, "run") end
  return nil, faulty(self._language, "this language has no `run`")
end

local function has_outputs(program, field, first)
  local relation = program._language.definition[field]
  if type(relation) ~= "string" then return first ~= true end
  return program.spec:_signature(relation).outputs[1] ~= nil
end

local function line_of(value)
  local text = wording.source(value)
  return (text == "" or text:sub(-1) == "\n") and text or text .. "\n"
end

---What running the program prints: each output as `$print_` writes it, on lines of its own.
---@return string? text
---@return p4spectec.ProgramFailure? failure
function Program:_output()
  local outputs, lines = { self:run() }, {}
  if outputs[1] == nil then return nil, outputs[2] end
  for index, value in ipairs(has_outputs(self, "run", outputs[1]) and outputs or {}) do
    local printed, line = interruption.pcall(line_of, value)
    if not printed then
      local message = ("output %d cannot be printed: %s"):format(index, line)
      return nil, failure.new("error", message, { file = self.path })
    end
    lines[index] = line
  end
  return table.concat(lines)
end

misuse.require_colon(Program)

-- Fitting a definition to a spec

local function check_relation(spec, field, name)
  local signature = spec:_signature(name)
  if not signature then
    misuse.raise("`%s` names the relation `%s`, which the spec does not have", field, name)
  elseif not signature.inputs or #signature.inputs ~= 1 then
    local message = "`%s` needs a relation whose only input is the program, and `%s` is none; "
      .. "write one, or give a function"
    misuse.raise(message, field, name)
  end
end

---@return { parse: p4spectec.Parse, externs: p4spectec.LanguageExterns }
local function connect(spec, definition)
  for _, field in ipairs { "check", "run" } do
    if type(definition[field]) == "string" then check_relation(spec, field, definition[field]) end
  end
  local externs = Externs.connect(spec, definition.externs or {})
  local parse, problem = reader.parser(spec, definition)
  return { parse = parse or error(problem, 0), externs = externs }
end

local function connection_to(language, spec)
  if not language.connections[spec] then
    local connected, connection = interruption.pcall(connect, spec, language.definition)
    language.connections[spec] = connected and connection
      or error(faulty(language, "%s", misuse.words(connection)))
  end
  return language.connections[spec]
end

-- Checking

local OPTIONS = { spec = true, language = true, il = true, det = true, source = true }

---Commands and campaigns pass all of P4's options, with those that were not given empty.
local function foreign_option(options)
  for name, value in pairs(options) do
    if not OPTIONS[name] and value and (type(value) ~= "table" or next(value)) then
      return failure.new("error", ("the option `%s` is not for this language"):format(name))
    end
  end
end

local function read(language, spec, path, options)
  local refusal = foreign_option(options)
  if refusal then error(refusal) end
  if options.source then misuse.expect(options.source, "string", "the option `source`") end
  return reader.read(reader.file(path, options.source), connection_to(language, spec).parse)
end

local function with_others(program, problem)
  return failure.with_others(problem, function(first)
    if type(program.tree) ~= "userdata" then return {} end
    local suspect = { program = program, value = program.tree }
    suspect.start = program._language.definition.start
    function suspect.judge(edited)
      program.tree = edited
      local accepted, other = judge(program, "check")
      return accepted == nil and other or nil
    end
    return require("p4spectec.language.recovery").others(suspect, first)
  end)
end

local function check(language, spec, path, options)
  local program = setmetatable({ path = path, spec = spec, warnings = {} }, Program)
  program._language = language
  program.tree, program._file = read(language, spec, path, options)
  program._externs = connection_to(language, spec).externs
  local ir = program.tree
  if language.definition.check then
    local first, problem = judge(program, "check")
    if first == nil then error(with_others(program, problem)) end
    if has_outputs(program, "check", first) then ir = first end
  end
  program.ir = ir
  return program
end

-- Drafts

---The engine's failure of the language's `check`, if any.
local function cause_in(language, spec, path, tree)
  local given, externs = language.definition.check, connection_to(language, spec).externs
  if not given then return nil end
  local finished, first, cause = attempt(spec, externs, given, tree)
  if finished and first ~= nil then return nil end
  if type(cause) == "table" and cause.kind then return externs:explained(spec, cause) end
  return breakdown(path, "check", finished, first)
end

local function draft_of(language, spec, path, options)
  local tree, file = read(language, spec, path, options)
  local program = setmetatable({ path = file.name, spec = spec, _file = file }, Program)
  local parse, start = connection_to(language, spec).parse, language.definition.start
  local draft = { spec = spec, value = spec:_from_lua(start, tree) }
  draft.type = spec._types[start]
  function draft.judge(value)
    return cause_in(language, spec, file.name, value)
  end
  function draft.diagnose(cause)
    return failure.is(cause) and cause or diagnosis.of(program, cause)
  end
  -- White space may matter in this language.
  function draft.source(value)
    local line = wording.source(value)
    local laid_out = require "p4spectec.language.layout"(line) .. "\n"
    return parse(laid_out) == value and laid_out or line
  end
  return draft
end

---@param definition p4spectec.LanguageDefinition
---@param path? string its file
---@return p4spectec.Language
local function new(definition, path)
  local language = { definition = definition, path = path }
  language.connections = setmetatable({}, { __mode = "k" })
  local function with_spec(action, program_path, options)
    local rules = options.spec or path and location.folder(path)
    if not rules then misuse.raise "a `language` that is not a file needs a `spec`" end
    local spec, problem = specs.of { spec = rules, il = options.il, det = options.det }
    if not spec then return nil, problem end
    return failure.catch(action, language, spec, program_path, options)
  end
  function language.check(program_path, options, relation)
    if relation then
      local judged = new(setmetatable({ check = relation }, { __index = definition }), path)
      return judged.check(program_path, options)
    end
    return with_spec(check, program_path, options)
  end
  function language.parse(program_path, options)
    return with_spec(read, program_path, options)
  end
  function language.draft(program_path, options)
    return with_spec(draft_of, program_path, options)
  end
  function language.write(_, program)
    return wording.source(program)
  end
  function language.layout(text)
    return text
  end
  function language.suite()
    return require "p4spectec.language.suite"(definition.extensions, foreign_option)
  end
  return language
end

return new
