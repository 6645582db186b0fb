-- Lets the host see table lookups, for direct counters and meters, and parser states for the trace.
--
-- The official rules tell the host of neither, so the program is made to. Each key `k` of a watched
-- table becomes `$key(table, position, k)`, a call of an extern that gives `k` back. After the last
-- key, the host asks the rules which entry they are about to choose. A state begins with
-- `$state(name);`.

local handles = require "p4spectec.base.handles"
local rules = require "p4spectec.p4.official.rules"
local tables = require "p4spectec.p4.official.tables"
local values = require "p4spectec.arch.values"

local watch = {}

local function declare_extern(machine, name, parameter_names)
  local parameters = handles.map(parameter_names, function(parameter)
    return { "_ _ _ _ _", "`EMPTY", "`EMPTY", "VOID", parameter }
  end)
  local definition = { "EXTERN_FUNCTION _ < _ > ( _ )", name, {}, parameters }
  local globals = machine.context.GLOBAL
  local callables = globals.CALLABLE:put({ "_ ( _ )", name, parameter_names }, definition)
  machine.context = machine.context:with("GLOBAL", globals:with("CALLABLE", callables))
end

local function text(string)
  return rules.typed { '" _ "', string }
end

local function reported(spec, table, position, expression)
  local arguments = { text(table.id), rules.typed { "D _", position }, expression }
  return rules.typed { "_ < _ > ( _ )", rules.bare(spec, "$key"), {}, arguments }
end

local function watch_states(spec, store, parser)
  local handle = store.STORE:get(parser.path)
  local states = handle[5]
  for name, state in handles.pairs(handle[5]) do
    local announcement = { "_ < _ > ( _ ) ;", rules.bare(spec, "$state"), {}, { text(name) } }
    states = states:put(name, state:with(3, { announcement, state[3]:unpack() }))
  end
  return store:with("STORE", store.STORE:put(parser.path, handle:with(5, states)))
end

local function watch_table(machine, store, table)
  local view, spec = tables.view(machine, store, table), machine.instance.spec
  local keys = handles.map(view.properties.KEYS[1], function(key, position)
    return key:with(1, reported(spec, table, position, key[1]))
  end)
  -- A table without keys has no entries either, so it does not mind one.
  keys[1] = keys[1]
    or { "_ # _ : _ _ ;", reported(spec, table, 0, rules.typed "TRUE"), "", "exact", "`EMPTY" }
  view.properties = view.properties:with("KEYS", { "KEY = { _ }", keys })
  view:number_entries()
  return view:save()
end

local function holds_object(value)
  for _, member in ipairs((values.members(value))) do
    if holds_object(member) then return true end
  end
  return values.kind(value) == "object"
end

local function names_extern(properties)
  for i = 1, #properties.CUSTOMS do
    if holds_object(properties.CUSTOMS[i][4][1]) then return true end
  end
  return false
end

---Watches the tables that the host is to be told of; and all, with the parsers, if it traces.
---@param machine p4spectec.official.Machine
---@param store p4spectec.Store
---@return p4spectec.Store
function watch.install(machine, store)
  local instance, host = machine.instance, machine.host
  for _, table in ipairs(instance:list "table") do
    local is_reported = host.watch_tables or names_extern(instance:handle(table.id)[3])
    if is_reported or host.traces then
      store, machine.reported[table] = watch_table(machine, store, table), is_reported
      declare_extern(machine, "$key", { "table", "position", "key" })
    end
  end
  for _, parser in ipairs(host.traces and instance:list "parser" or {}) do
    store = watch_states(instance.spec, store, parser)
    declare_extern(machine, "$state", { "name" })
  end
  return store
end

---@return userdata reference to the action that the rules choose
---@return integer? id of its entry
local function choice(view, keys)
  local spec = view.machine.instance.spec
  local key_values = handles.map(keys, function(value, position)
    return { "_ : _", value, view.table.keys[position].match_kind }
  end)
  local matches =
    view:evaluate("TableMatches_eval", view:context(), view.store, key_values, view:entries())
  local reference = matches and spec:call("select_action", view.properties, matches)
    or rules.cannot("choose among the entries of `%s` that match", view.table.name)
  return reference, #matches > 0 and tonumber(reference[2]) or nil
end

local function trace_lookup(view, keys, reference, id)
  local machine, table, entries = view.machine, view.table, view:entries()
  local event = { kind = "table", name = table.name, keys = keys }
  for position = 1, id and #entries or 0 do
    if tables.id_of(entries[position]) == id then event.entry = view:describe(entries[position]) end
  end
  local store, position, arguments = machine:note(view.store, event), view:action(reference)
  local action = table.actions[position]
  if not action then return store end
  local named = handles.map(arguments, function(value, index)
    return { name = action.parameters[index].name, value = value }
  end)
  return machine:note(store, { kind = "action", name = action.name, arguments = named })
end

---The keys of a table wait in its cells until the last has come.
local function see_key(machine, site)
  local id, position, key = site.arguments:unpack()
  local table, space = machine.instance.objects[values.natural(id)], "keys:" .. values.natural(id)
  site.returned, position = key, values.natural(position)
  if position > 0 then site.store = machine:write(site.store, space, position, key) end
  if position < #table.keys then return end
  local view, keys = tables.view(machine, site.store, table), machine:cells(site.store, space)
  local reference, entry = choice(view, keys)
  if machine:state(site.store).events then
    site.store = trace_lookup(view, keys, reference, entry)
  end
  if machine.reported[table] then
    site.store = machine.host.table_applied(site.store, table, entry, machine:list(keys))
  end
end

local function see_state(machine, site)
  site.store =
    machine:note(site.store, { kind = "state", name = values.natural(site.arguments[1]) })
end

---@type table<string, fun(machine: p4spectec.official.Machine, site: p4spectec.Site)>
watch.externs = { ["$key"] = see_key, ["$state"] = see_state }

return watch
