-- The running half of the binding begins here, with what `Program_inst` has made.

local Keeper = require "p4spectec.arch.keeper"
local Machine = require "p4spectec.p4.official.machine"
local Names = require "p4spectec.p4.official.names"
local failure = require "p4spectec.base.failure"
local forms = require "p4spectec.p4.official.values"
local handles = require "p4spectec.base.handles"
local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local objects = require "p4spectec.p4.official.objects"
local rules = require "p4spectec.p4.official.rules"
local values = require "p4spectec.arch.values"

local runtime = {}

---@class p4spectec.official.Instance: p4spectec.Instance
---@field spec p4spectec.Spec
---@field globals userdata the global layer of contexts
---@field store p4spectec.Store an `arch`: the objects, and the state of the host
---@field names p4spectec.official.Names
---@field private ids string[] in the order of the store
---@field private paths table<string, string[]>
local Instance = { annotated_fields = objects.annotated_fields }

---Rules that only check programs, or whose objects have changed, fail somewhere in `work`.
local function on_known_rules(work, ...)
  local finished, first, second = interruption.pcall(work, ...)
  if finished then return first, second end
  if failure.is(first) then error(first) end
  failure.give_up(
    "these rules do not run programs as the official ones do: " .. misuse.words(tostring(first))
  )
end

function Instance:machine(host)
  return on_known_rules(Machine.new, self, host)
end

---The rules' own object, as instantiation has left it.
---@param id string
---@return userdata
function Instance:handle(id)
  return self.store.STORE:get(self.paths[id])
end

---The control whose local declarations have a table.
---@param id string
---@return p4spectec.Block
function Instance:owner_of(id)
  if not self.owners then
    self.owners = {}
    for _, control in ipairs(self:list "control") do
      for _, value in pairs(self:constants(control)) do
        local owned = values.kind(value) == "object" and values.natural(value)
        if owned then self.owners[owned] = self.owners[owned] or control end
      end
    end
  end
  return self.owners[id]
end

---The local constants of a control, by name. Its instances and tables are among them.
---@param control p4spectec.Block
---@return table<string, p4spectec.P4Value>
function Instance:constants(control)
  local declarations, constants = self:handle(control.id)[4], {}
  for i = 1, #declarations do
    local declaration = declarations[i]
    if declaration:shape() == "_ CONST _ _ _ ;" then
      constants[declaration[3]] = declaration[4][1]
    end
  end
  return constants
end

function Instance:package_position(name)
  local program = self.program
  while #program > 0 do
    local declaration = program[2]
    local is_package = declaration and declaration:shape():find "^_ PACKAGE "
    if is_package and self.spec:call("name", declaration[2]) == name then
      return declaration[2]:position()
    end
    program = program[1]
  end
end

function Instance:list(kind)
  local list = {}
  for _, id in ipairs(self.ids) do
    if objects.kind(self:handle(id)) == kind then list[#list + 1] = self.objects[id] end
  end
  return list
end

---Makes the object that the architecture passes for a parameter of an extern type. All blocks
---share the two packets.
---@param type_name string
---@param id string
---@return p4spectec.P4Value reference
function Instance:supply(type_name, id)
  if type_name == "packet_in" or type_name == "packet_out" then id = "$" .. type_name end
  if not self.paths[id] then
    local context = rules.context(self.globals, {}, {})
    local store = self.spec:run("Extern_init", context, self.store, type_name, id)
    -- Without one, the rules are stuck only if the architecture runs this block.
    if store then
      self.store, self.paths[id] = store, { id }
    end
  end
  return self.spec:value("value", { "REF _", { id } })
end

---Lists an object under another id and name, and no longer under its own.
---@param original string
---@param id string
---@param name string
---@return string id
function Instance:copy(original, id, name)
  local position = 1
  while self.ids[position] and self.ids[position] ~= original do
    position = position + 1
  end
  self.ids[position], self.paths[id] = id, self.paths[original]
  self.objects[id].name = name
  return id
end

local function lazy_objects(instance)
  return setmetatable({}, {
    __index = function(described, id)
      local path = instance.paths[id]
      described[id] = path and objects.describe(instance, id, path)
      return rawget(described, id)
    end,
  })
end

local function open(self, ir, store)
  local spec = self.spec
  local state = Keeper.first_state(spec:value("map<text, map<archState, archState>>", {}))
  self.store = spec:value("arch", { STATE = state, STORE = store })
  values.define(spec, self.store, forms)
  self.names, self.ids, self.paths = Names.new(spec, ir), {}, {}
  for path in handles.pairs(store) do
    local id = rules.id(path)
    self.ids[#self.ids + 1], self.paths[id] = id, { path:unpack() }
  end
  self.objects = lazy_objects(self)
  self:list "table" -- Describing them adds the externs that their properties make.
  local main = self.objects.main
  return main and main.kind == "package" and main or false
end

---Nothing is done until `main` is asked for, as most programs are only checked.
---@param spec p4spectec.Spec
---@param program userdata as it was parsed
---@param ir userdata the typed program
---@param globals userdata this and the next are the outputs of `Program_inst`
---@param store userdata
---@return p4spectec.official.Instance
function runtime.instance(spec, program, ir, globals, store)
  return setmetatable({ spec = spec, program = program, globals = globals }, {
    __index = function(self, key)
      if key ~= "main" then return Instance[key] end
      local main, obstacle = failure.catch(on_known_rules, open, self, ir, store)
      self.main, self.obstacle = main or false, obstacle and obstacle.message
      return main
    end,
  })
end

return runtime
