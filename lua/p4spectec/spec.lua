-- A loaded specification: the friendly side of the engine.

local faults = require "p4spectec.base.faults"
local interruption = require "p4spectec.base.interruption"
local loader = require "p4spectec.meta.loader"
local meta = require "p4spectec.meta"
local misuse = require "p4spectec.base.misuse"
local source = require "p4spectec.base.source"

---A meta-value: a handle, or a Lua value for a boolean, a text, a small number or an absent option.
---@alias p4spectec.Value userdata|boolean|string|integer

---@class p4spectec.LoadOptions
---@field il? boolean run the rules one by one, and not their structured form
---@field det? boolean try all rules, and make it an error if two apply
---@field coverage? boolean count which rules fire, and which premises hold and fail
---@field profile? boolean count and time the calls of each relation and function
---@field specialise? "never"|"hot"|"always" when to specialise the rules to their program
---@field max_depth? integer how deep calls may nest
---@field max_tail_calls? integer how many tail calls may follow one another
---@field max_memory? integer how many bytes the live values may take

---@class p4spectec.Spec
---@field warnings p4spectec.Diagnostic[]
---@field private _engine userdata
---@field _paths string[] as they were given
---@field private _unit meta.Unit
---@field private _types table<string, integer> the engine's numbers of types, by their source
---@field private _functions table<string, { name: string, types: integer? }> by name
---@field private _signatures table<string, table> by name
local Spec = { __name = "p4spectec.spec" }
Spec.__index = Spec

local DEFAULTS = {
  il = false,
  det = false,
  coverage = false,
  profile = false,
  specialise = "hot",
  max_depth = 1000000,
  max_tail_calls = 100000000,
  max_memory = 2 << 30,
}

local OCCASIONS = { never = true, hot = true, always = true }

---@param options? table
local function with_defaults(options)
  local wanted, settings = {}, {}
  for name, default in pairs(DEFAULTS) do
    wanted[name] = default and "positive" or "boolean"
  end
  wanted.specialise = "string"
  options = misuse.options(options, wanted)
  for name, default in pairs(DEFAULTS) do
    settings[name] = options[name] or default
  end
  if not OCCASIONS[settings.specialise] then
    misuse.raise("`specialise` must be never, hot or always, not `%s`", settings.specialise)
  end
  return settings
end

---@param loaded meta.Loaded
local function new(loaded, paths)
  local self = { _engine = loaded.engine, _unit = loaded.unit, warnings = loaded.warnings }
  self._paths, self._types, self._functions, self._signatures = paths, {}, {}, {}
  return setmetatable(self, Spec)
end

---@param paths? string|string[]
---@param options? p4spectec.LoadOptions
---@return p4spectec.Spec? spec
---@return p4spectec.Failure? failure
local function load(paths, options)
  paths =
    misuse.expect(paths or require("p4spectec.base.paths").spec, "paths", "the first argument")
  paths = type(paths) == "table" and { table.unpack(paths) } or { paths }
  local loaded, problem = loader.from_paths(paths, with_defaults(options))
  if not loaded then return nil, problem end
  return new(loaded, paths)
end

---@param unit meta.Unit with its definitions
---@param paths string[]
---@param options? p4spectec.LoadOptions
---@return p4spectec.Spec? spec
---@return p4spectec.Failure? failure
local function from_unit(unit, paths, options)
  local loaded, problem = loader.from_unit(unit, with_defaults(options))
  return loaded and new(loaded, paths), problem
end

---A specification of the same files, with other definitions in place of those in them.
---@param spec p4spectec.Spec
---@param definitions meta.Definition[]
---@return p4spectec.Spec? spec
---@return p4spectec.Failure? failure
local function rewritten(spec, definitions)
  local unit = { files = spec._unit.files, variables = spec._unit.variables }
  unit.definitions = definitions
  return from_unit(unit, spec._paths)
end

---Parses a text with `parse` and hands the tree to `use`. Places in the text are in file 0.
---@return any result
---@return p4spectec.Failure? failure
local function from_source(self, name, text, parse, use)
  local tree, diagnostic = parse(self._unit, text, name)
  if not tree then return nil, faults.from_diagnostic(diagnostic) end
  local result, fault = use(tree)
  if not fault then return result end
  local files = setmetatable({ [0] = { name = name, text = text } }, { __index = self._unit.files })
  return nil, faults.from_error(files, fault)
end

---@param text string
---@return integer
local function type_of(self, text)
  if not self._types[text] then
    misuse.expect(text, "string", "a type")
    local number, problem = from_source(self, "type", text, meta.parse_type, function(tree)
      return self._engine:type(tree)
    end)
    self._types[text] = number or error(tostring(problem), 0)
  end
  return self._types[text]
end

local function evaluate(self, type_number, text, name)
  return from_source(self, name, text, meta.parse_expression, function(tree)
    return self._engine:evaluate(type_number, tree)
  end)
end

local function failed(self, name, types, fault)
  interruption.pass(fault.cause)
  if not fault.inputs then return faults.from_error(self._unit.files, fault) end
  return faults.from_call(self._unit.files, fault, name, function()
    return (self._engine:explain(fault.replay, name, types, table.unpack(fault.inputs)))
  end)
end

local function outcome(self, name, types, first, ...)
  if first == nil then return nil, failed(self, name, types, ...) end
  return first, ...
end

---Runs a relation on its inputs.
---@param relation string
---@param ... any values, or Lua data
---@return p4spectec.Value? ... the outputs, or true if there are none; or nil and a failure
function Spec:run(relation, ...)
  return outcome(self, relation, nil, self._engine:run(relation, nil, ...))
end

local function on_fault(self, name)
  return function(fault)
    return nil, failed(self, name, nil, fault)
  end
end

---A method like `run` for one relation or "$function", which is not looked up again. Boxes for the
---outputs may follow the inputs.
---@param name string
---@return fun(self: p4spectec.Spec, ...): p4spectec.Value?, ...
function Spec:_entry(name)
  return self._engine:entry(on_fault(self, name), name)
end

---A function that passes variables to a relation; see `procedure` in `csrc/lua/passing.c`.
---@param name string
---@return function
function Spec:_procedure(name, ...)
  return self._engine:procedure(on_fault(self, name), name, ...)
end

---A function that adds entries; see `adder` in `csrc/lua/adding.c`.
---@param name string
---@return function?
function Spec:_adder(name, ...)
  return self._engine:adder(on_fault(self, name), name, ...)
end

local function function_named(self, text)
  misuse.expect(text, "string", "the name of a function")
  local name, arguments = text:match "^%$?([^<]*)<(.*)>$"
  local found = {
    name = "$" .. (name or text:gsub("^%$", "")),
    -- The extra component makes a tuple even of one argument.
    types = arguments and type_of(self, "(" .. arguments .. ", bool)"),
  }
  self._functions[text] = found
  return found
end

---Calls a function. A generic one is named with its type arguments: "rev_<nat>".
---@param name string with or without the `$`
---@param ... any values, or Lua data
---@return p4spectec.Value? result
---@return p4spectec.Failure? failure
function Spec:call(name, ...)
  local callee = self._functions[name] or function_named(self, name)
  return outcome(self, callee.name, callee.types, self._engine:run(callee.name, callee.types, ...))
end

---Builds a value from Lua data, or from an expression of the meta-language. Raises an error if
---that does not have the type.
---@param type_name string
---@param data any
---@return p4spectec.Value
function Spec:value(type_name, data)
  local number = type_of(self, type_name)
  if type(data) ~= "string" or self._engine:takes_strings(number) then
    return self._engine:value(number, data)
  end
  local value, problem = evaluate(self, number, data, "expression")
  if problem then error(tostring(problem), 0) end
  return value
end

---As `value`, but a string is never an expression.
---@param type_name string
---@param data any
---@return p4spectec.Value
function Spec:_from_lua(type_name, data)
  return self._engine:value(type_of(self, type_name), data)
end

---Lets Lua take the cases of a variant for its own data; see `csrc/lua/view.h`.
---@param type_name string
---@param forms table<string, table> by shape
function Spec:_define_views(type_name, forms)
  self._engine:define_views(type_of(self, type_name), forms)
end

local function extern_named(self, name)
  return (self._engine:signature(name) or name:find "^%$") and name or "$" .. name
end

---Implements an extern relation or function.
---@param name string
---@param implementation function gets the inputs, and returns the outputs or nil
---@param options? { pure?: boolean } with `pure`, calls may be skipped or repeated
function Spec:extern(name, implementation, options)
  misuse.expect(name, "string", "the name of an extern")
  local pure = misuse.options(options, { pure = "boolean" }).pure
  self._engine:extern(extern_named(self, name), implementation, pure)
end

---Implements a pure extern whose inputs come in boxes, and so last only until it returns.
---@param name string
---@param implementation function
function Spec:_borrowing_extern(name, implementation)
  self._engine:extern(extern_named(self, name), implementation, true, true)
end

---@param value p4spectec.Value
---@return string
function Spec:to_json(value) -- luacheck: ignore self
  return require("p4spectec.base.value_json").encode(value)
end

---Reads what `to_json` wrote. Raises an error if the text is no value of the type.
---@param type_name string
---@param text string
---@return p4spectec.Value
function Spec:from_json(type_name, text)
  misuse.expect(text, "string", "JSON")
  local function build(name, data)
    return self:_from_lua(name, data)
  end
  return build(type_name, require("p4spectec.base.json").decode(text, build))
end

---The types of the inputs and outputs of a relation or "$function"; nil if there is none.
---@param name string
---@return { inputs: integer[]?, outputs: integer[]? }?
function Spec:_signature(name)
  self._signatures[name] = self._signatures[name] or self._engine:signature(name)
  return self._signatures[name]
end

---The names of the hints on a relation or "$function", as a set.
---@param name string
---@return table<string, true>
function Spec:_hints(name)
  local signature = self:_signature(name)
  return signature and signature.hints or {}
end

---Fills the template of a hint as `$print_` would. Gives nil if there is no such hint.
---@param name string a relation or "$function"
---@param hint string
---@param items string[] for the holes
---@return string?
function Spec:_hint_text(name, hint, items)
  return (self._engine:hint_text(name, hint, items))
end

---The specification in the internal language.
---@return string
function Spec:il()
  return self._engine:il()
end

---The specification in the structured language: as it runs, or with `groups` one rule group at a
---time, as it is read.
---@param options? { groups?: boolean }
---@return string
function Spec:sl(options)
  return self._engine:sl(misuse.options(options, { groups = "boolean" }).groups)
end

---How many relation calls, ifs and lets each stage has, and how many else branches SL has.
---@return { el: table, il: table, sl: table, elses: integer }
function Spec:stats()
  return self._engine:stats()
end

local function locate(self, place)
  local file = self._unit.files[place.file]
  place.file, place.line, place.offset = file.name, source.locate(file, place.offset), nil
end

---Each rule and clause, with how often it fired and how often its premises held and failed.
---@return { name: string, file: string, line: integer, fired: integer, premises: table[] }[]
function Spec:coverage()
  local rules = self._engine:coverage()
  for _, rule in ipairs(rules) do
    locate(self, rule)
    for _, premise in ipairs(rule.premises) do
      locate(self, premise)
    end
  end
  return rules
end

---The numbers of the counters of `coverage` that are not zero. It resets them.
---@return integer[]
function Spec:_take_coverage()
  return self._engine:take_coverage()
end

---The rules that have fired since the last call, which starts the record; see `measures.c`.
---@return string
function Spec:_take_firings()
  return self._engine:take_firings()
end

---Each relation and function that has been called, the slowest first.
---@return table[] rows with `name`, `calls`, `failures`, `memo_hits` and `seconds`
function Spec:profile()
  local rows = self._engine:profile()
  table.sort(rows, function(a, b)
    return a.seconds > b.seconds
  end)
  return rows
end

local function refusal(message, ...)
  return nil, faults.from_diagnostic { message = message:format(...) }
end

local function read_inputs(self, types, expressions)
  local inputs = {}
  for index, text in ipairs(expressions) do
    local value, problem = evaluate(self, types[index], text, "argument " .. index)
    if problem then return nil, problem end
    -- Arithmetic on `nat` may go below zero inside the rules, but no input may.
    local fits, misfit = interruption.pcall(self._engine.value, self._engine, types[index], value)
    if not fits then return refusal("argument %d does not fit: %s", index, misfit) end
    inputs[index] = value
  end
  return inputs
end

local function show_outputs(self, types, outputs)
  local texts = {}
  for index, type_number in ipairs(types) do
    local shown, text =
      interruption.pcall(self._engine.show, self._engine, type_number, outputs[index])
    if not shown then return refusal("output %d cannot be printed: %s", index, text) end
    texts[index] = text
  end
  return texts
end

local function in_its_words(self, failure)
  if failure.kind ~= "failure" then return failure end
  local message, kind = require("p4spectec.base.wording").of(self, failure.derivation)
  failure.message, failure.kind = message or failure.message, kind or failure.kind
  return failure
end

---Runs a relation or "$function" on expressions of the meta-language, and prints its outputs.
---@param name string
---@param expressions string[]
---@return string[]? outputs
---@return p4spectec.Failure? failure
function Spec:eval(name, expressions)
  misuse.expect(expressions, "strings", "the expressions")
  local signature = self._engine:signature(misuse.expect(name, "string", "a name"))
  if not signature then return refusal("the specification has no relation %s", name) end
  if not signature.inputs then return refusal("%s is generic; call it from a rule", name) end
  if #expressions ~= #signature.inputs then
    return refusal("%s takes %d inputs, not %d", name, #signature.inputs, #expressions)
  end
  local inputs, problem = read_inputs(self, signature.inputs, expressions)
  if not inputs then return nil, problem end
  local outputs = { self:run(name, table.unpack(inputs)) }
  if outputs[1] == nil then return nil, in_its_words(self, outputs[2]) end
  return show_outputs(self, signature.outputs, outputs)
end

misuse.require_colon(Spec)

---What prose is written from; nothing if the argument is no specification.
---@param spec any
---@return userdata? engine
---@return meta.Unit? unit
local function internals(spec)
  if getmetatable(spec) == Spec then return spec._engine, spec._unit end
end

---The specification that the options of `check` name, loaded if it is not yet.
---@param options { spec: p4spectec.Spec|string|string[]|nil, il: boolean?, det: boolean? }
---@return p4spectec.Spec? spec
---@return p4spectec.Failure? failure
local function of(options)
  if not internals(options.spec) then
    return load(options.spec, { il = options.il, det = options.det })
  end
  if options.il or options.det then misuse.raise "give `il` and `det` when loading the spec" end
  return options.spec
end

return { load = load, of = of, from_unit = from_unit, rewritten = rewritten, internals = internals }
