-- Rearranges a list of steps for the `document` renderer, without changing it in place.
-- Alternatives whose ends would not show are nested, and a check is joined with its let.

local function changed(node, changes)
  for field, value in pairs(node) do
    if changes[field] == nil then changes[field] = value end
  end
  return changes
end

local function from(steps, first, last)
  return table.move(steps, first, last or #steps, 1, {})
end

-- Alternatives

local BRANCHES = { ["if"] = true, if_let = true }

---The alternatives that start at `first`, each as a list of steps, and the index after them.
local function alternatives_at(steps, first)
  local lists = {}
  for index = 1, steps[first].alternative.count do
    local after = first + steps[first].alternative.length
    lists[index], first = from(steps, first, after - 1), after
    lists[index][1] = changed(lists[index][1], { alternative = false })
  end
  return lists, first
end

---Branches say themselves where they end, and so does whatever comes last.
local function is_evident(lists)
  for index = 1, #lists - 1 do
    local opening = lists[index][1]
    if not BRANCHES[opening.kind] then return false end
  end
  return true
end

local function regrouped(steps, into)
  local position = 1
  while steps[position] and not steps[position].alternative do
    into[#into + 1], position = steps[position], position + 1
  end
  if not steps[position] then return into end
  local lists, after = alternatives_at(steps, position)
  local is_flat = is_evident(lists)
  for index, list in ipairs(lists) do
    if is_flat then
      regrouped(list, into)
    else
      local body = { kind = "block", steps = list }
      into[#into + 1] = { kind = index == 1 and "first_try" or "next_try", body = body }
    end
  end
  return table.move(steps, after, #steps, #into + 1, into)
end

-- Checks

---Steps that begin with a check, as they read when that check is made on `value`.
local function checked_on(value, steps)
  local check, let = steps[1], steps[2]
  steps[1] = changed(check, { condition = changed(check.condition, { subject = value }) })
  if let.checked then steps[2] = changed(let, { value = value }) end
  return steps
end

---A branch that narrows a value only to check it needs no name for it.
local function without_narrowing(branch)
  local body =
    changed(branch.body, { steps = checked_on(branch.value, from(branch.body.steps, 1)) })
  return changed(branch, { kind = branch.kind:gsub("_let$", ""), body = body })
end

local function joined(steps, into)
  for index, step in ipairs(steps) do
    if step.checked and step.narrows then
      table.remove(into)
      return joined(checked_on(step.value, from(steps, index + 1)), into)
    elseif step.checked and step.kind == "let" then
      into[#into] = changed(step, { kind = "check_let", condition = into[#into].condition })
    else
      into[#into + 1] = step.narrows and step.body and without_narrowing(step) or step
    end
  end
  return into
end

---@param steps prose.Node[]
---@return prose.Node[]
return function(steps)
  return joined(regrouped(steps, {}), {})
end
