-- A call of an extern function or method, as its Lua implementation sees it.

local Site = require "p4spectec.arch.site"
local failure = require "p4spectec.base.failure"
local handles = require "p4spectec.base.handles"
local interruption = require "p4spectec.base.interruption"
local journal = require "p4spectec.arch.journal"
local misuse = require "p4spectec.base.misuse"
local nothing = require("p4spectec.arch").nothing
local objects = require "p4spectec.arch.objects"
local spares = require "p4spectec.arch.spares"
local tables = require "p4spectec.arch.tables"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"
local call_on = require("p4spectec.core").variables.call_on

local call = {}

---@class p4spectec.ExternCall
---@field name string of the function or method
---@field switch p4spectec.Switch
---@field packet table what the switch holds about the current packet
---@field object? p4spectec.Extern the instance whose method is called
---@field state table the lasting state of that instance, or of the function
---@field entry? integer the id of the entry that was hit in the table that owns the instance
---@field returns string the kind of its result, such as "bool", "bit" or "void"
local Call = {}

-- Few calls need these fields, so they are computed on demand. Only `entry` changes between calls.
local COMPUTED = {
  state = function(self)
    self.state = self.switch:state(self.object and self.object.name or self.name)
    return self.state
  end,
  returns = function(self)
    self.returns = self._site.blank and values.kind(self._site.blank) or "void"
    return self.returns
  end,
  entry = function(self)
    return self.object and self._device.hits[self.object.name]
  end,
}

local CALL = {
  __name = "p4spectec.call",
  __index = function(self, key)
    if COMPUTED[key] then return COMPUTED[key](self) end
    self[key] = Call[key]
    return Call[key]
  end,
}

local function position_of(self, parameter)
  return self._positions[parameter]
    or misuse.raise("this call of `%s` has no argument `%s`", self.name, parameter)
end

---Writes an `out` or `inout` argument. A number is cut to the argument's width.
---@param parameter string|integer a name or a position
---@param data any
function Call:set(parameter, data)
  self._site:set(position_of(self, parameter), data)
end

---All the bits of an argument, without those of invalid headers, and how many they are.
---@param parameter string|integer
---@param padding? "end"|"front" where zeros fill the last byte; at the end unless given
---@return string, integer
function Call:bytes(parameter, padding)
  local argument = self._site:peek(position_of(self, parameter))
  return values.bytes(self._device.machine, argument, padding == "front")
end

---As `bytes`, but a field that the argument reads from an invalid header adds no bits either.
---@param parameter string|integer
---@return string, integer
function Call:valid_bytes(parameter)
  local machine = self._device.machine
  return values.bytes(machine, machine:valid_parts(self._site, position_of(self, parameter)))
end

---The paths in a value to its structs and headers of one type.
local function paths_to(type_name, value, path, found)
  local kind = values.kind(value)
  if kind ~= "struct" and kind ~= "header" then return found end
  if values.type_name(value) == type_name then found[#found + 1] = path end
  local members, fields = values.members(value)
  for index, member in ipairs(members) do
    local longer = { table.unpack(path) }
    longer[#path + 1] = fields[index]
    paths_to(type_name, member, longer, found)
  end
  return found
end

---The fields of a block's parameter that an argument such as `{ m.a, m.b }` lists. Each control
---has its own name for `m`, so that is known by its type, which the parameter must have just once.
---@param parameter string|integer
---@param whole p4spectec.Variable of the type of the block's parameter
---@return string[][] paths
function Call:listed(parameter, whole)
  local paths = {}
  for _, field in ipairs(self._device.machine:listed(self._site, position_of(self, parameter))) do
    local found = paths_to(values.type_name(field.root), variable.load(whole), {}, {})
    if #found == 1 then
      paths[#paths + 1] = table.move(field.path, 1, #field.path, #found[1] + 1, found[1])
    end
  end
  return paths
end

---The custom CRC of the instance or of this call, if the control plane has set its parameters.
---@return p4spectec.Hash?
function Call:crc()
  local site = self._site
  local crc = self.switch:_all("crc").owners[site.object and site.object.id or site.position]
  return crc and require("p4spectec.arch.crcs").hash(crc)
end

---Sends the parser that made the call to `reject`, once the implementation returns.
---@param error_name string
function Call:reject(error_name)
  if self._device.in_block ~= "parser" then misuse.raise "only a parser can reject" end
  self._site:reject(misuse.expect(error_name, "string", "an error's name"))
end

---Stops the switch, as a failed assertion does.
---@param message string
function Call:fail(message)
  error(self._device:failure("failure", self._site.position, message))
end

---Calls an abstract method of the instance. Variables among the arguments are written back.
---@param method string
---@return any result
function Call:invoke(method, ...)
  local site, device, given = self._site, self._device, { ... }
  site.store = device.store
  local result, outs = site:invoke(method, variable.unwrap(given))
  device.store = site.store
  for position, argument in pairs(given) do
    if variable.is(argument) then variable.assign(argument, outs[position]) end
  end
  return result and variable.natural(result)
end

---One serves all the calls of a site.
local function new_call(device, site)
  local positions = {}
  for position in pairs(site.order) do
    positions[position], positions[site.parameter_names[position]] = position, position
  end
  return setmetatable({
    _device = device,
    _site = site,
    _positions = positions,
    name = site.name,
    switch = device.switch,
    packet = device.switch.packet,
    object = site.object and objects.face(device, site.object),
  }, CALL)
end

local function title_of(site)
  return site.object and site.object.type .. "." .. site.name or site.name
end

local function unimplemented(device, site)
  local sketch = site.name .. " = function(call, ...) end"
  if site.object then sketch = ("%s = { %s }"):format(site.object.type, sketch) end
  local message = "nothing implements the extern `%s`; supply it with `--externs FILE.lua`, "
    .. "where the file says `return { %s }`"
  return device:failure("error", site.position, message:format(title_of(site), sketch))
end

local function implementation_of(device, site)
  local found = device.externs[site.object and site.object.type or site.name]
  if site.object then found = type(found) == "table" and found[site.name] end
  return type(found) == "function" and found or error(unimplemented(device, site))
end

---A variable for a composite argument, if the call has one.
local function spare_for(site)
  for position in pairs(site.order) do
    local argument = site:argument(position)
    if values.is(values.natural(argument)) then return variable.new(argument) end
  end
end

local function prepare(device, site)
  site.implementation = implementation_of(device, site)
  site.spare = spares.takers[site.implementation] and spare_for(site) or false
  site.call = new_call(device, site)
end

local function run(device, site)
  local spare = site.spare and spares.take(site, device)
  local result =
    call_on(site.arguments, site.order, site.count, spare, site.implementation, site.call)
  if result ~= nil and site.call.returns ~= "void" then site:result(result) end
end

local function arguments_of(site)
  local list = {}
  for position = 1, site.count do
    local value = site:argument(position)
    list[#list + 1] = value and { name = site.parameter_names[position], value = value }
  end
  return list
end

---Also records what the extern got and gave, which `trace.lua` joins to the event of its call.
local function run_traced(device, site)
  local before = arguments_of(site)
  run(device, site)
  local result = site.call.returns ~= "void" and (site.returned or site.blank) or nil
  device:record { kind = "answer", before = before, after = arguments_of(site), result = result }
end

local function raise_from(device, site, problem)
  if failure.is(problem) then error(problem) end
  interruption.pass(problem)
  -- An abstract method that the extern called has stopped.
  if type(problem) == "table" and problem.kind then error(device:explain(problem)) end
  local message = ("the extern `%s` failed: %s"):format(title_of(site), problem)
  error(device:failure("error", site.position, message))
end

local function answer(device, site)
  if not site.call then prepare(device, site) end
  if site.implementation ~= nothing or device.journal.traced then
    journal.once(device, site, device.tracing and run_traced or run)
  elseif device.tracing then
    -- The packet is sent again for its trace. It skipped this call, which must leave no stamp now.
    device.store = site.store
    run_traced(device, site)
    site.store = device.store
  end
end

---Gives the function that runs the implementation of an extern on the caller's store.
---@param device p4spectec.Device
---@return fun(site: p4spectec.Site)
function call.dispatcher(device)
  local placed = misuse.placed
  return function(site)
    if site.implementation == nothing and not device.tracing then return end
    local finished, problem = xpcall(answer, placed, device, site)
    if not finished then raise_from(device, site, problem) end
  end
end

---A call of a method such as "$hit", which the program does not make itself.
local function hook_call(device, name, object)
  return new_call(device, Site.new { name = name, object = object, order = {} })
end

---The site of a table's lookups, which also has the calls of its externs' hooks.
local function lookup_site(device, table_object)
  local site = { key = table_object.id, table = tables.all(device)[table_object.id], owned = {} }
  for _, object in ipairs(objects.owned_by(device, table_object)) do
    local methods = device.externs[object.type]
    if type(methods) == "table" then
      local self = hook_call(device, "$hit", object)
      site.owned[#site.owned + 1] =
        { id = object.id, name = self.object.name, hook = methods["$hit"], call = self }
    end
  end
  return site
end

local function tell_of_lookup(device, site)
  local entry, owned, applied = site.entry, site.owned, device.architecture.applied
  for index = 1, entry and #owned or 0 do
    local extern = owned[index]
    extern.call.entry = entry
    local wanted = extern.hook and extern.hook(extern.call)
    if wanted and type(wanted) == "string" then
      site.returned = site.returned or {}
      table.insert(site.returned, { extern.id, wanted })
    end
  end
  if applied then
    applied(device.switch, site.table, handles.map(site.question, values.to_lua), entry)
  end
end

---Gives the function that tells the architecture, and the externs among a table's properties, which
---entry was hit.
---@param device p4spectec.Device
---@return p4spectec.TableWatcher
function call.table_watcher(device)
  local lookups, hits, sees_misses = {}, device.hits, device.architecture.applied
  return function(store, table_object, entry, keys)
    local site = lookups[table_object]
    if not site then
      site = lookup_site(device, table_object)
      lookups[table_object] = site
    end
    local owned = site.owned
    for index = 1, #owned do
      hits[owned[index].name] = entry
    end
    if not (entry or sees_misses) then return store end
    device.has_hits = true
    site.store, site.question, site.entry, site.returned = store, keys, entry, nil
    journal.once(device, site, tell_of_lookup)
    return site.store, site.returned
  end
end

local function select_member(device, site)
  local member, group, bytes = site.reference.member, site.reference.group, site.question
  local owner, _, object =
    tables.all(device)[site.object.id], objects.profile_of(device, site.object)
  site.returned = require("p4spectec.arch.profiles").select(owner, member, group, function()
    return device.externs[object.type]["$hash"](hook_call(device, "$hash", object), bytes)
  end)
end

---The action of a member of a table's action profile, or of the one that is chosen in a group.
---@param device p4spectec.Device
---@param store userdata
---@param table_object p4spectec.TableObject
---@param reference p4spectec.ActionData
---@param bytes string of the `selector` keys
---@return userdata store, p4spectec.ActionData?
function call.indirect_action(device, store, table_object, reference, bytes)
  local key = ("%s %s %s"):format(table_object.id, reference.member, reference.group)
  local site =
    { key = key, question = bytes, store = store, object = table_object, reference = reference }
  journal.once(device, site, select_member)
  return site.store, site.returned
end

return call
