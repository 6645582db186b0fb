-- The way from the rules to the architecture: extern calls, watched tables and unspecified values.

local Site = require "p4spectec.arch.site"
local Switchboard = require "p4spectec.p4.switchboard"
local entries = require "p4spectec.p4.bundled.entries"
local handles = require "p4spectec.base.handles"
local none = require("p4spectec.core").none
local objects = require "p4spectec.p4.bundled.objects"
local values = require "p4spectec.arch.values"

local calls = {}

local NOTHING = {}

---Arguments come in the order of their evaluation, and `order` says where each parameter is in it.
local function order_arguments(site, positions, names, given)
  for index = 1, #positions do
    local position = positions[index] + 1
    site.order[position], site.parameter_names[position] = index, names[index]
    site.arguments[position] = given[index]
    if position > site.count then site.count = position end
  end
end

local function extern_call(machine, store, request)
  local id, name, positions, names, final, blank, source = request:unpack()
  local instance = machine.instance
  id = handles.present(id)
  local site = Site.new {
    name = name,
    object = id and (instance.objects[id] or objects.describe(instance, store, id)),
    arguments = {},
    parameter_names = {},
    count = 0,
    blank = blank,
    position = request:position(),
    store = store,
    machine = machine,
    source = source, -- the caller's variables, and the arguments as they are written
    order = {},
  }
  order_arguments(site, { positions:unpack() }, { names:unpack() }, { final:unpack() })
  machine.host.call(site)
  for position, value in pairs(site.written or NOTHING) do
    final = final:with(site.order[position], value)
  end
  local signal = site.rejection and { "REJECT _", site.rejection, at = site.position }
  return site.store, final, signal or { "RETURN _", site.returned or blank }
end

local function table_applied(machine, store, id, serial, keys)
  local notify = machine.host.table_applied
  if not notify then return { store, {} } end
  local changed, requests =
    notify(store, machine.instance.objects[id], handles.present(serial), keys)
  return { changed, requests or {} }
end

local function indirect_action(machine, store, id, indirection, bits)
  local table, reference = machine.instance.objects[id], entries.from_indirection(indirection)
  local changed, chosen =
    machine.host.indirect_action(store, table, reference, (machine:to_bytes(bits)))
  return { changed, chosen and entries.to_action_data(machine, table, chosen) or none }
end

local function unspecified_scalar(machine, _, blank)
  if values.kind(blank) == "void" then return blank end
  local data = machine.host.unspecified(blank)
  return data == nil and blank or values.like(blank, data)
end

---@param spec p4spectec.Spec
---@return p4spectec.Switchboard
function calls.switchboard(spec)
  return Switchboard.of(spec, {
    Extern_call = extern_call,
    table_applied = table_applied,
    unspecified_scalar = unspecified_scalar,
    -- A user's copy of the rules may be older than this one.
    indirect_action = next(spec:_hints "$indirect_action") and indirect_action,
  })
end

return calls
