-- Runs blocks on the official rules, and answers their calls of externs.
--
-- A block is run as a program would run it: by the statement `block.apply(a, b)`, in a context that
-- has the block and its arguments as variables.

local Keeper = require "p4spectec.arch.keeper"
local Site = require "p4spectec.arch.site"
local Switchboard = require "p4spectec.p4.switchboard"
local boxes = require("p4spectec.core").boxes
local core = require "p4spectec.p4.official.core"
local failure = require "p4spectec.base.failure"
local handles = require "p4spectec.base.handles"
local watch = require "p4spectec.p4.official.watch"
local rules = require "p4spectec.p4.official.rules"
local specs = require "p4spectec.spec"
local tables = require "p4spectec.p4.official.tables"
local values = require "p4spectec.arch.values"
local variables = require("p4spectec.core").variables

local part = boxes.part

-- The rules count no parser states or loop iterations, so the limit is on their own calls.
local DEFAULT_STEPS, CALLS_PER_STEP = 100000, 1000

---@class p4spectec.official.Machine: p4spectec.Machine
---@field instance p4spectec.official.Instance
---@field host p4spectec.Host
---@field reported table<p4spectec.TableObject, boolean> whether the host is told of its lookups
---@field context userdata with nothing but the global layer
---@field spare userdata a box
local Machine = {}
Machine.__index = Machine

for _, methods in ipairs { Keeper, tables.methods } do
  for name, method in pairs(methods) do
    Machine[name] = method
  end
end

function Machine:state(store)
  return part(store, "STATE", self.spare):unwrap()
end

function Machine.with_state(_, store, state)
  return store:with("STATE", state)
end

function Machine:list(array)
  return self.instance.spec:_from_lua("value*", array)
end

local function local_frame(machine, context)
  return part(part(context, "LOCAL", machine.spare), "FRAMES", machine.spare)[1]
end

-- Calls of externs

local function prototype_among(prototypes, site)
  local wanted = table.concat(site.parameter_names, " ")
  for _, prototype in ipairs(prototypes) do
    local names = prototype[2] == site.name and rules.parameter_names(prototype[5])
    if names and table.concat(names, " ") == wanted then return prototype end
  end
end

---The rules do not tell the host the type of the result, so it is found in the declaration.
local function result_type(machine, site)
  local names, owner = machine.instance.names, site.object and site.object.type
  local prototypes = owner
      and handles.map(names.templates[owner].methods, function(method)
        return method[2]
      end)
    or names.functions
  local type = prototype_among(prototypes, site)[1]
  return type:shape() ~= "VOID" and type
end

local function call_host(machine, site)
  if site.result_type == nil then site.result_type = result_type(machine, site) end
  local spec, type = machine.instance.spec, site.result_type
  local blank = type
      and rules.blank(spec, handles.call(spec, "subst_type_e", "LOCAL", site.context, type))
    or nil
  -- The host starts afresh if a generic result has another type than before.
  if blank ~= site.blank then
    site.blank, site.call = blank, nil
  end
  local name = site.object and site.object.name .. "." .. site.name or site.name
  site.store = machine:note(site.store, { kind = "extern", name = name })
  machine.host.call(site)
end

local function answer(machine, site)
  local library = core[site.object and site.object.type or "functions"]
  local own = library and library[site.name]
  if watch.externs[site.name] then return watch.externs[site.name](machine, site) end
  if not own then return call_host(machine, site) end
  local state = machine:state(site.store)
  own(site, state)
  site.store = machine:with_state(site.store, state)
end

---One site serves all the calls of an extern that give the same arguments.
local function site_for(machine, name, object, names, given)
  local key = object and object.id .. "." .. name or name
  local signature = ("%s(%s)%s"):format(key, table.concat(names, ","), table.concat(given, ","))
  if machine.sites[signature] then return machine.sites[signature] end
  local site = Site.new { machine = machine, name = name, object = object, key = key }
  site.parameter_names, site.order, site.count = names, {}, 0
  for index, position in ipairs(given) do
    site.order[position], site.count = index, position
  end
  machine.sites[signature] = site
  return site
end

---The arguments are the variables of the callee's one local frame.
local function call_function(machine, context, store, name, parameters, object)
  local frame, names = local_frame(machine, context), { parameters:unpack() }
  local arguments, given = {}, {}
  for position, parameter in ipairs(names) do
    arguments[#given + 1] = frame:get(parameter)
    given[#given + 1] = arguments[#given + 1] and position
  end
  local site = site_for(machine, name, object, names, given)
  site.store, site.context, site.returned, site.rejection = store, context, false, false
  site.question = machine:list(arguments)
  site.arguments = boxes.copy(site.question)
  answer(machine, site)
  if site.rejection then
    return context, site.store, { "REJECT _", { "ERROR . _", site.rejection } }
  end
  if site.arguments ~= site.question then
    for position in pairs(site.order) do
      frame = frame:put(names[position], site:argument(position))
    end
    context = context:with("LOCAL", context.LOCAL:with("FRAMES", { frame }))
  end
  return context, site.store, { "RETURN _", site.returned or site.blank }
end

local function call_method(machine, context, store, path, name, parameters)
  local object = machine.instance.objects[rules.id(path)]
  return call_function(machine, context, store, name, parameters, object)
end

local EXTERNS = { ExternFunctionCall_eval = call_function, ExternMethodCall_eval = call_method }

-- Blocks

-- The types whose values belong to the program. Tables and externs change, so they do not.
local STATIC = [[
  callStatementIR globalInstLayer parserObject controlObject tableKeysPropertyIR actionDef
  externMethodDef
]]

---Tells the specialiser what the bundled rules tell it by hints.
local function add_hints(spec)
  local engine = specs.internals(spec)
  engine:specialise("Stmt_eval", true)
  engine:specialise "TableMatch_eval"
  for name in STATIC:gmatch "%S+" do
    engine:static(name)
  end
end

---@param instance p4spectec.official.Instance
---@param host p4spectec.Host
---@return p4spectec.Machine, p4spectec.Store
function Machine.new(instance, host)
  if host.unspecified then
    rules.cannot "ask the architecture for unspecified values: they take the default of the type"
  end
  local spec = instance.spec
  local self = { instance = instance, host = host, sites = {}, reported = {} }
  add_hints(spec)
  self.spare = boxes.copy(instance.store)
  self.switchboard = Switchboard.of(spec, EXTERNS)
  self.context = spec:value("evalContext", rules.context(instance.globals, {}, {}))
  return self, watch.install(setmetatable(self, Machine), instance.store)
end

local function application_of(machine, block)
  local spec = machine.instance.spec
  local arguments = handles.map(block.parameters, function(parameter, position)
    return rules.variable(spec, "$" .. position, parameter.type)
  end)
  local frame = { { "$block", spec:value("value", { "REF _", block.path }) } }
  for position in ipairs(block.parameters) do
    frame[position + 1] = { "$" .. position }
  end
  local target = { "_ . _", rules.variable(spec, "$block"), "apply" }
  return {
    statement = spec:value("statementIR", { "_ < _ > ( _ ) ;", target, {}, arguments }),
    frame = frame, -- It gets the arguments of each packet.
  }
end

local function execute(machine, context, store, statement)
  local spec = machine.instance.spec
  local engine = specs.internals(spec)
  local limit = math.min(machine.host.max_steps or DEFAULT_STEPS, 1 << 40) * CALLS_PER_STEP
  engine:limit_calls(limit)
  local after, changed, result =
    machine.switchboard:connect(machine, spec.run, "Stmt_eval", "LOCAL", context, store, statement)
  if engine:limit_calls(nil) and not after and changed.kind == "error" then
    failure.give_up(("this does not end: one block took more than %d calls of rules"):format(limit))
  end
  return after, changed, result
end

---@return userdata? store, userdata|table final values or the failure, string? rejection
local function apply(self, store, block, application, arguments)
  local frame, outs = application.frame, { arguments:unpack() }
  for position, argument in ipairs(outs) do
    frame[position + 1][2] = argument
  end
  local context, changed, result = execute(
    self,
    self.context:with("LOCAL", { TYPE = {}, FRAMES = { frame } }),
    self:note(store, { kind = "block", name = block.name }),
    application.statement
  )
  if not context then return nil, changed end
  local finals = local_frame(self, context)
  for position = 1, #outs do
    outs[position] = finals:get(frame[position + 1][1])
  end
  outs = self:list(outs)
  local ending = result:shape()
  if ending == "EXIT" then changed = self:note(changed, { kind = "exit" }) end
  if ending ~= "REJECT _" then return changed, outs end
  local rejection = values.natural(result[1])
  return self:note(changed, { kind = "reject", error = rejection }), outs, rejection
end

function Machine:procedure(block, defaults, fixed)
  local application = application_of(self, block)
  return function(before, _, ...)
    if select("#", ...) > #defaults then return nil end
    local store, outs, rejection =
      apply(self, before, block, application, variables.gather(defaults, fixed, ...))
    if not store then return nil, outs end
    variables.scatter(outs, ...)
    return store, rejection
  end
end

function Machine.invoke(_, _, object, method)
  rules.cannot("call the abstract method `%s` of `%s`", method, object.name)
end

---The rules give the host the value of a list, and not the fields that it was made from.
function Machine.listed(_, site, position)
  local value = site:argument(position)
  if not values.is(values.natural(value)) or values.members(value)[1] then
    rules.cannot("tell which fields an argument of `%s` lists", site.name)
  end
  return {}
end

---The rules keep each member of an enum or of `error` as a global constant.
function Machine:enum_members(type_name)
  local members = {}
  for _, value in handles.pairs(self.instance.globals.FRAME) do
    local kind = values.kind(value)
    local name = (kind == "enum" or kind == "error") and values.natural(value)
    if name and values.type_name(value) == type_name and not members[name] then
      members[#members + 1], members[name] = name, true
    end
  end
  return members
end

return Machine
