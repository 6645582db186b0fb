-- The control plane on the official rules: table entries, default actions and value sets.
--
-- An entry of theirs is a piece of program, which they evaluate at each lookup. So a new entry is
-- written as `($7.1, $7.2) : a($7.3);`, and those variables are put in the table's own frame. The
-- entry's id, here 7, stands where the rules keep a name for its action that they never read.

local handles = require "p4spectec.base.handles"
local match = require "p4spectec.arch.match"
local objects = require "p4spectec.p4.official.objects"
local rules = require "p4spectec.p4.official.rules"
local values = require "p4spectec.arch.values"

local tables = {}

local SETS =
  { any = "SET { ... }", only = "SET { _ }", mask = "SET { _ &&& _ }", range = "SET { _ .. _ }" }
local FORMS = {}
for form, shape in pairs(SETS) do
  FORMS[shape] = form
end

-- The slots of a table, of its list of entries, of an entry, and of a reference to an action.
local FRAME, PROPERTIES = 2, 3
local IS_CONSTANT, ENTRIES = 2, 3
local PRIORITY, KEYSET, ACTION = 2, 3, 4
local ID, ARGUMENTS = 2, 3

-- Reading

---A table as it is in one store.
---@class p4spectec.official.View
---@field machine p4spectec.official.Machine
---@field store p4spectec.Store
---@field table p4spectec.official.Table
---@field frame userdata
---@field properties userdata
local View = {}
View.__index = View

---@return p4spectec.official.View
function tables.view(machine, store, table)
  local _, frame, properties = store.STORE:get(table.path):unpack()
  local view = { machine = machine, store = store, table = table }
  view.frame, view.properties = frame, properties
  return setmetatable(view, View)
end

---@return p4spectec.Store store with the table as it is now
function View:save()
  local all, path = self.store.STORE, self.table.path
  local table = all:get(path):with(FRAME, self.frame):with(PROPERTIES, self.properties)
  return self.store:with("STORE", all:put(path, table))
end

---@return userdata entries of the rules
function View:entries()
  return self.properties.ENTRIES[ENTRIES]
end

function View:set_entries(entries)
  self.properties = self.properties:with("ENTRIES", self.properties.ENTRIES:with(ENTRIES, entries))
end

---The context in which the constants of the table's entries have their values.
---@return userdata
function View:context()
  local instance, table = self.machine.instance, self.table
  if not table.constants then
    table.constants = instance:handle(table.owner.id)[3]
    for name, value in pairs(instance:constants(table.owner)) do
      table.constants = table.constants:put(name, value)
    end
  end
  return instance.spec:value(
    "evalContext",
    rules.context(instance.globals, table.constants, self.frame)
  )
end

---The result of a relation of evaluation, or nil if it needs the variables of a running control.
function View:evaluate(relation, ...)
  local context, _, result = self.machine.instance.spec:run(relation, ...)
  return context and result:shape() ~= "REJECT _" and result[1] or nil
end

---@param expression userdata
---@return p4spectec.P4Value?
function View:constant(expression)
  return self:evaluate("Expr_eval", "LOCAL", self:context(), self.store, expression)
end

---@param reference userdata
---@return integer? position of its action in the table
function View:action_position(reference)
  local name = objects.action_name(self.machine.instance, self.table, reference[1])
  return self.table.positions[name .. " " .. reference[1][1]]
end

---The arguments that the control plane gives are the last ones, unless they are named. One that
---is known only at run time is shown as zero.
---@param reference userdata
---@return integer? position of the action
---@return p4spectec.P4Value[]? arguments
function View:action(reference)
  local position = self:action_position(reference)
  local action = self.table.actions[position]
  if not action then return nil end
  local given = { select(#action.reference[ARGUMENTS] + 1, reference[ARGUMENTS]:unpack()) }
  local expressions = rules.by_parameter(action.declared, given)
  return position,
    handles.map(action.declared, function(parameter, index)
      local expression = expressions[parameter[4]]
      if not expression then return parameter[5][1] end
      return self:constant(expression) or action.parameters[index].blank
    end)
end

function View:action_data(reference)
  local position, arguments = self:action(reference)
  return position and { action = position, arguments = arguments }
end

---The sets of an entry, one for each key.
function View:sets(entry)
  local sets = self:evaluate("Expr_eval_keyset", self:context(), self.store, entry[KEYSET])
    or rules.cannot("list the entries of table `%s`, whose keys are not constants", self.table.name)
  return handles.map(self.table.keys, function(_, position)
    return sets[position] or sets[1]
  end)
end

local function priority_of(entry)
  local priority = handles.present(entry[PRIORITY])
  return priority and values.natural(priority[1]) or 0
end

---@param entry userdata
---@return integer? nil while the table is as the program has made it
function tables.id_of(entry)
  return tonumber(handles.present(entry[ACTION][ID]) or "")
end

---@param entry userdata
---@param position? integer in the list of entries
---@return p4spectec.Entry
function View:describe(entry, position)
  local described = self:action_data(entry[ACTION])
  described.keys = self:sets(entry)
  described.priority = self.table.prioritized and priority_of(entry) or nil
  described.id = tables.id_of(entry) or position - 1
  described.constant = self:is_constant() or handles.present(entry[1]) ~= nil
  return described
end

function View:is_constant()
  return handles.present(self.properties.ENTRIES[IS_CONSTANT]) ~= nil
end

-- The index: a space of cells that has the id of each entry under its signature, and the next id.

local function index_of(table)
  return "entries:" .. table.id
end

local function is_full(mask)
  return values.natural(values.like(mask, -1)) == values.natural(mask)
end

local function mask_signature(view, value, mask)
  local masked = view.machine.instance.spec:call("bin_band", value, mask)
    or rules.cannot("apply a mask or prefix to an enum, in table `%s`", view.table.name)
  if values.natural(mask) == 0 then return "_" end
  if is_full(mask) then return values.format(value) end
  return values.format(masked) .. "&" .. values.format(mask)
end

---A text that is the same for two entries if they have the same match and priority.
local function signature(view, sets, priority)
  local parts = handles.map(sets, function(set)
    local form = FORMS[set:shape()]
    if form == "mask" then return mask_signature(view, set:unpack()) end
    return form == "any" and "_" or table.concat(handles.map(set, values.format), "..")
  end)
  return table.concat(parts, ", ") .. " @" .. (view.table.prioritized and priority or "")
end

---Gives the program's entries their ids, before the first change.
function View:number_entries()
  local machine, index = self.machine, index_of(self.table)
  if machine:read(self.store, index, "next") then return end
  self:set_entries(handles.map(self:entries(), function(entry, position)
    local id = position - 1
    if not self:is_constant() then
      local text = signature(self, self:sets(entry), priority_of(entry))
      self.store =
        machine:write(self.store, index, text, machine:read(self.store, index, text) or id)
    end
    return entry:with(ACTION, entry[ACTION]:with(ID, tostring(id)))
  end))
  self.store = machine:write(self.store, index, "next", #self:entries())
end

-- Writing

---Puts values into the table's frame, and gives the variables that stand for them.
local function bind(view, prefix, list)
  return handles.map(list, function(value, position)
    view.frame = view.frame:put(prefix .. position, value)
    return rules.variable(view.machine.instance.spec, prefix .. position)
  end)
end

local function reference_to(view, data, id)
  if data.member or data.group then
    rules.cannot("look up a member or group of an action profile, in table `%s`", view.table.name)
  end
  local action = view.table.actions[data.action]
  local arguments = { action.reference[ARGUMENTS]:unpack() }
  local are_named = arguments[1]
    and arguments[1]:shape() ~= "_ # _"
    and arguments[1]:shape() ~= "`_"
  for position, variable in ipairs(bind(view, ("$%s.a"):format(id), data.arguments)) do
    arguments[#arguments + 1] = are_named and { "_ = _", action.declared[position][4], variable }
      or variable
  end
  return action.reference:with(ID, tostring(id)):with(ARGUMENTS, arguments)
end

---For a key such as `h.f & 0x0f`, an entry's value is masked as the key is.
local function under_mask(view, key, set)
  local form = FORMS[set:shape()]
  local mask = key.mask and (form == "only" or form == "mask") and view:constant(key.mask)
  return mask and set:with(1, handles.call(view.machine.instance.spec, "bin_band", set[1], mask))
    or set
end

local function set_of(machine, form, value)
  return machine.instance.spec:value("setValue", { SETS[form], value })
end

---A mask that is empty or full is no mask.
local function simplest(machine, set)
  if FORMS[set:shape()] ~= "mask" then return set end
  if values.natural(set[2]) == 0 then return set_of(machine, "any") end
  return is_full(set[2]) and set_of(machine, "only", set[1]) or set
end

---Among several matches the rules choose by priority alone, so a prefix has its length as one.
local function priority_for(table, priority, sets)
  if table.prioritized then return priority end
  for position, key in ipairs(table.keys) do
    if key.match_kind == "lpm" then
      return match.prefix_length(key.blank, sets[position]:unpack()) or 0
    end
  end
  return 0
end

---@return integer? position
---@return "constant"|"missing"|nil refusal
local function position_to_change(view, id)
  if view:is_constant() then return nil, "constant" end
  local entries = view:entries()
  for position = id and math.min(id + 1, #entries) or 0, 1, -1 do
    if tables.id_of(entries[position]) == id then
      if handles.present(entries[position][1]) then return nil, "constant" end
      return position
    end
  end
  return nil, "missing"
end

local function append(view, id, sets, priority, data)
  local rank = { "PRIORITY = _ :", { "D _", priority_for(view.table, priority, sets) } }
  local keyset = { "( _ )", bind(view, ("$%d.k"):format(id), sets) }
  local new = { "_ _ _ : _ _ ;", nil, rank, keyset, reference_to(view, data, id), "`EMPTY" }
  local spec = view.machine.instance.spec
  view:set_entries(handles.call(spec, "concat_<tableEntryIR>", { view:entries(), { new } }))
end

local function remove(view, id, position)
  local entries, variables, prefix =
    handles.map(view:entries(), handles.present), {}, ("$%d."):format(id)
  table.remove(entries, position)
  view:set_entries(entries)
  for name, value in handles.pairs(view.frame) do
    if name:sub(1, #prefix) ~= prefix then variables[#variables + 1] = { name, value } end
  end
  view.frame = variables
end

---@type p4spectec.ControlPlane
local ControlPlane = { range_shape = SETS.range }
tables.methods = ControlPlane

function ControlPlane:keysets()
  local x = self.instance.spec:value("value", { "D _", 0 })
  local sets = { SETS.any, { SETS.only, x }, { SETS.mask, x, x }, { SETS.range, x, x } }
  return self.instance.spec:value("setValue*", sets)
end

function ControlPlane:change(store, table, how, keysets, priority, data, literal)
  local view, index = tables.view(self, store, table), index_of(table)
  local sets = handles.map(keysets, function(set, position)
    set = simplest(self, set)
    return literal and set or under_mask(view, table.keys[position], set)
  end)
  view:number_entries()
  local text = signature(view, sets, priority)
  local id = self:read(view.store, index, text)
  if how == "add" then
    if view:is_constant() or id then return nil, id and "duplicate" or "constant" end
    id = self:read(view.store, index, "next")
    view.store = self:write(self:write(view.store, index, "next", id + 1), index, text, id)
    append(view, id, sets, priority, data)
    return view:save(), id
  end
  local position, refusal = position_to_change(view, id)
  if not position then return nil, refusal end
  if how == "delete" then
    remove(view, id, position)
    view.store = self:write(view.store, index, text, nil)
  else
    local entries = view:entries()
    local changed = entries[position]:with(ACTION, reference_to(view, data, id))
    view:set_entries(entries:with(position, changed))
  end
  return view:save(), id
end

function ControlPlane:entries(store, table)
  local view = tables.view(self, store, table)
  return handles.map(view:entries(), function(entry, position)
    return view:describe(entry, position)
  end)
end

function ControlPlane:set_default(store, table, default)
  local view = tables.view(self, store, table)
  local property = view.properties.DEFAULT_ACTION
  if handles.present(property[IS_CONSTANT]) then return nil, "constant" end
  local reference = default and reference_to(view, default, "default")
    or { "_ _ ( _ )", rules.bare(self.instance.spec, "NoAction"), nil, {} }
  view.properties = view.properties:with("DEFAULT_ACTION", property:with(3, reference))
  return view:save()
end

function ControlPlane:default(store, table)
  local view = tables.view(self, store, table)
  return view:action_data(view.properties.DEFAULT_ACTION[3])
end

-- Value sets, whose members the rules compare with one value.

function ControlPlane.set_members(_, store, value_set, members)
  local function single(sets)
    local is_scalar = not values.is(values.natural(value_set.blank))
    if is_scalar and FORMS[sets[1]:shape()] == "only" then return sets[1][1] end
    rules.cannot(
      "keep masks, ranges or members of several parts in the value set `%s`",
      value_set.name
    )
  end
  local list = handles.map(members, single)
  local all, path = store.STORE, value_set.path
  return store:with("STORE", all:put(path, all:get(path):with(1, list)))
end

function ControlPlane:members(store, value_set)
  return handles.map(store.STORE:get(value_set.path)[1], function(value)
    return { set_of(self, "only", value) }
  end)
end

return tables
