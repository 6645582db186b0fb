-- What can be told from patterns alone: whether one always matches, whether two can match the same
-- value, and whether several leave no value out. When in doubt, the answer claims nothing.

local il = require "p4spectec.prose.pl.il"

local patterns = {}

local ANYTHING = { kind = "var", binds = true }
local LISTS, OPTIONS, BOOLEANS, ONLY =
  { "[]", "::" }, { "absent", "present" }, { true, false }, { 1 }

---Whether the outermost layer of a pattern matches every value.
---@param pattern il.Exp
function patterns.layer_is_sure(pattern)
  if pattern.narrowed then return false end
  if pattern.kind == "case" then return #pattern.type.shapes == 1 end
  if pattern.loop then return not pattern.loop.consumes[1] end
  return pattern.binds or pattern.kind == "tuple" or pattern.kind == "record"
end

---Whether a pattern matches every value.
---@param pattern il.Exp
function patterns.is_sure(pattern)
  return patterns.layer_is_sure(pattern) and il.all(pattern, patterns.is_sure)
end

---How a pattern sorts values: the sorts that it takes, all that there are, and the patterns for the
---parts. `P x y` takes the sort `P _ _` of those of its variant. Nothing if it sorts otherwise.
---@return any[]? taken
---@return any[]? sorts
---@return il.Exp[]? parts
local function sorting(pattern)
  local kind = pattern.kind
  if pattern.narrowed then
    return pattern.narrowed.shapes, pattern.type.shapes, {}
  elseif kind == "case" then
    return { pattern.constructor.shape }, pattern.type.shapes, pattern
  elseif kind == "option" then
    return { OPTIONS[#pattern + 1] }, OPTIONS, pattern
  elseif kind == "cons" or kind == "list" and not pattern[1] then
    return { pattern[1] and "::" or "[]" }, LISTS, pattern
  elseif kind == "list" then
    return { "::" }, LISTS, { pattern[1], table.move(pattern, 2, #pattern, 1, { kind = "list" }) }
  elseif kind == "tuple" or kind == "record" then
    return ONLY, ONLY, pattern
  elseif kind == "constant" then
    return { pattern.value }, type(pattern.value) == "boolean" and BOOLEANS or nil, {}
  end
end

local function contains(list, wanted)
  return il.any(list, rawequal, wanted)
end

---Whether no value matches both.
---@param first il.Exp
---@param second il.Exp
function patterns.are_disjoint(first, second)
  if first.kind == "constant" and second.kind == "constant" then
    return first.value ~= second.value
  elseif first.kind == "case" and second.kind == "case" then
    if first.constructor.shape ~= second.constructor.shape then return true end
  end
  local taken, _, parts = sorting(first)
  local others, _, other_parts = sorting(second)
  if not (taken and others) then return false end
  for index = 1, math.min(#parts, #other_parts) do
    if patterns.are_disjoint(parts[index], other_parts[index]) then return true end
  end
  return il.all(taken, function(sort)
    return not contains(others, sort)
  end)
end

---Whether `wide` matches every value that `narrow` does.
---@param wide il.Exp
---@param narrow il.Exp
function patterns.includes(wide, narrow)
  if il.same({ wide }, { narrow }) then return true end
  local taken, _, parts = sorting(wide)
  local others = sorting(narrow)
  return taken
    and others
    and il.all(parts, patterns.is_sure)
    and il.all(others, function(sort)
      return contains(taken, sort)
    end)
end

---For each sort, the rows that can take a value of it first, and the patterns for its parts.
local function by_sort(rows, sorts)
  local takers = {}
  for _, row in ipairs(rows) do
    local taken, _, parts = sorting(row[1])
    for _, sort in ipairs(taken or patterns.is_sure(row[1]) and sorts or {}) do
      takers[sort] = takers[sort] or {}
      table.insert(takers[sort], { row = row, parts = parts or {} })
    end
  end
  return takers
end

---The rows of one sort, with the parts in the place of their first patterns.
local function specialised(takers)
  local width = 0
  for _, found in ipairs(takers) do
    width = math.max(width, #found.parts)
  end
  return il.map(takers, function(found)
    local row = {}
    for index = 1, width do
      row[index] = found.parts[index] or ANYTHING
    end
    return table.move(found.row, 2, #found.row, width + 1, row)
  end)
end

local function rows_cover(rows)
  local sorts
  for _, row in ipairs(rows) do
    if il.all(row, patterns.is_sure) then return true end
    sorts = sorts or select(2, sorting(row[1]))
  end
  sorts = sorts or { ANYTHING }
  local takers = by_sort(rows, sorts)
  return il.all(sorts, function(sort)
    return takers[sort] and rows_cover(specialised(takers[sort]))
  end)
end

---Whether every value matches one of the patterns.
---@param list il.Exp[]
function patterns.cover(list)
  return rows_cover(il.map(list, function(pattern)
    return { pattern }
  end))
end

---Whether the name of a variable tells the type to which a pattern narrows it, as `leaf_a` does.
local function is_named_after_type(binder)
  return il.root(binder.var).name:match "^[^_']*" == binder.narrowed.name
end

---The parts of a pattern whose test does not show when it is written out: a variable of a narrower
---type that its name does not tell, and one that stands for an option that is present.
---@param pattern il.Exp
---@return { part: il.Exp, depth: integer }[] found each under so many iterators
function patterns.hidden_tests(pattern)
  local found = {}
  local function search(part, depth)
    local content = part.kind == "option" and part[1]
    if
      content and il.is_plain_binder(content)
      or part.narrowed and not is_named_after_type(part)
    then
      table.insert(found, { part = part, depth = depth })
    end
    il.map(part, search, part.loop and depth + 1 or depth)
  end
  search(pattern, 0)
  return found
end

return patterns
