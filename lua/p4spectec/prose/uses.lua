-- Which definitions call which.

local uses = {}

local CALLEES = { call = "$", ["function"] = "$", holds = "", fails = "" }

local function add_callees(node, found)
  if CALLEES[node.kind] then table.insert(found, CALLEES[node.kind] .. node.text) end
  for _, part in ipairs(node) do
    add_callees(part, found)
  end
end

---The names of the relations and functions that a rule, a clause or a group of them calls.
---@param definition meta.Definition
---@param found? string[] the list to add them to
---@return string[] with repeats; a function has its `$`
function uses.callees(definition, found)
  found = found or {}
  add_callees(definition.arguments or {}, found)
  add_callees(definition.premises or {}, found)
  add_callees(definition.body or {}, found)
  for _, member in ipairs(definition.members or {}) do
    uses.callees(member, found)
  end
  return found
end

---For the name of each relation and function, the others that call it.
---@param entries prose.Entry[]
---@return table<string, prose.Entry[]>
function uses.callers(entries)
  local callers = {}
  for _, entry in ipairs(entries) do
    if entry.category ~= "type" then callers[entry.name] = {} end
  end
  for _, entry in ipairs(entries) do
    for _, name in ipairs(uses.callees { members = entry.members }) do
      local list = name ~= entry.name and callers[name]
      if list and list[#list] ~= entry then table.insert(list, entry) end
    end
  end
  return callers
end

return uses
