-- The way from the rules to the architecture: extern calls, watched tables and unspecified values.

local Site = require "p4spectec.arch.site"
local Switchboard = require "p4spectec.p4.switchboard"
local boxes = require("p4spectec.core").boxes
local entries = require "p4spectec.p4.bundled.entries"
local handles = require "p4spectec.base.handles"
local none = require("p4spectec.core").none
local objects = require "p4spectec.p4.bundled.objects"
local values = require "p4spectec.arch.values"

local calls = {}

local part, recognise = boxes.part, boxes.recognise

-- The slots of an `externCall`, and the bits of those that a site has once for all its calls.
local ARGUMENTS, SOURCE, FIXED = 5, 7, tonumber("101111", 2)

---Arguments come in the order of their evaluation, and `order` says where each parameter is in it.
local function new_site(machine, store, request)
  local id, name, positions, names, arguments, blank, source = request:unpack()
  local instance = machine.instance
  id = handles.present(id)
  local site = Site.new {
    machine = machine,
    name = name,
    object = id and (instance.objects[id] or objects.describe(instance, store, id)),
    parameter_names = {},
    order = {},
    count = 0,
    blank = blank,
    position = request:position(),
    key = request:position() or 0,
    arguments = arguments,
    written = source[2], -- the arguments as the program has them
    expressions = {},
    plain_return = instance.spec:_from_lua("signal", { "RETURN _", blank }),
  }
  for index = 1, #positions do
    local position = positions[index] + 1
    site.order[position], site.parameter_names[position] = index, names[index]
    site.count = math.max(site.count, position)
  end
  -- A control that is instantiated twice makes one place's calls on two objects.
  local known = machine.sites[site.key] or {}
  table.move({ boxes.copy(request), site }, 1, 2, #known + 1, known)
  machine.sites[site.key] = site.position and known
  return site
end

local function extern_call(machine, store, request)
  local site = recognise(request, machine.sites, FIXED) or new_site(machine, store, request)
  site.store, site.question, site.returned, site.rejection = store, request, false, false
  part(request, ARGUMENTS, site.arguments)
  machine.host.call(site)
  local signal = site.rejection and { "REJECT _", site.rejection, at = site.position }
    or site.returned and { "RETURN _", site.returned }
  return site.store, site.arguments, signal or site.plain_return
end

---The variables of the code that makes a call.
---@param site p4spectec.Site
---@param box? userdata
---@return userdata
function calls.frame(site, box)
  return part(part(site.question, SOURCE, box), 1, box)
end

---An argument as it is written.
---@param site p4spectec.Site
---@param position integer
---@return userdata?
function calls.expression(site, position)
  local known = site.expressions
  known[position] = known[position] or handles.present(site.written[site.order[position]][5])
  return known[position]
end

local NO_REQUESTS = {}

local function table_applied(machine, store, id, serial, keys)
  local notify, requests = machine.host.table_applied, nil
  if notify then
    store, requests =
      notify(store, machine.instance.objects[id], serial ~= none and serial or nil, keys)
  end
  local answer = machine.lookup_answer -- The engine reads it at once, so one table will do.
  answer[1], answer[2] = store, requests or NO_REQUESTS
  return answer
end

local function indirect_action(machine, store, id, indirection, keys)
  local table, reference = machine.instance.objects[id], entries.from_indirection(indirection)
  local changed, chosen =
    machine.host.indirect_action(store, table, reference, (values.bytes(machine, keys)))
  return { changed, chosen and entries.to_action_data(chosen) or none }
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
