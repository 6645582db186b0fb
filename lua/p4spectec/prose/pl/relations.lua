-- Relations in words: what one is applied to, and what it gives.

local expressions = require "p4spectec.prose.pl.expressions"
local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local phrases = require "p4spectec.prose.pl.phrases"

local relations = {}

---The expressions of a judgement in the order of their slots, and the numbers of the output slots.
local function slots_of(relation, inputs, outputs)
  local slots, numbers, taken = {}, {}, 0
  for slot, is_input in ipairs(relation.is_input) do
    if is_input then
      taken = taken + 1
    else
      table.insert(numbers, slot)
    end
    slots[slot] = is_input and inputs[taken] or outputs[#numbers]
  end
  return slots, numbers
end

---A judgement in the notation of its relation.
---@param relation il.Callable
---@param inputs il.Exp[]
---@param outputs il.Exp[]
---@return prose.Node
function relations.notation(relation, inputs, outputs)
  return expressions.notation(relation.notation, (slots_of(relation, inputs, outputs)))
end

---The same after the name of the relation, which links to it.
---@param relation il.Callable
---@param inputs il.Exp[]
---@param outputs il.Exp[]
---@return prose.Node
function relations.judgement(relation, inputs, outputs)
  local name =
    phrases.link("relation", relation.name, phrases.code(phrases.text(relation.name .. ":")))
  return {
    kind = "phrase",
    parts = { name, phrases.text " ", relations.notation(relation, inputs, outputs) },
  }
end

---What is done to the inputs of a relation with outputs, as in "typing e in TC".
---@param relation il.Callable
---@param inputs il.Exp[]
---@return prose.Node
function relations.application(relation, inputs)
  local wording = hints.of_call(relation)
  if not wording then
    local holes = {}
    for index in ipairs(inputs) do
      holes[index] = index
    end
    wording = hints.listing(holes, "applying " .. relation.name .. (holes[1] and " to " or ""))
  end
  return expressions.phrase(wording, inputs, { category = "relation", name = relation.name })
end

-- Outputs

---Cuts "the context %2, %3 of type %4, and %5" into three items, without what joins them. An item
---is a list of parts, each with the words before its hole. The last may have some after it.
local function items_of(wording)
  local items, part = {}, {}
  for _, piece in ipairs(wording) do
    part[#part + 1] = not piece.is_break and piece or nil
    if piece.hole then
      local words = ""
      while part[1].text do
        words = words .. table.remove(part, 1).text
      end
      local rest = words:match "^[ ,]*and +(.*)" or words:match "^ *, *(.*)"
      if not items[1] or rest and not (rest:find "^each " or rest:find "^with ") then
        table.insert(items, {})
        words = rest or words:gsub("^ +", "")
      end
      if part[2] then return nil end
      table.insert(items[#items], { words = words, hole = piece.hole })
      part = {}
    end
  end
  if part[2] or part[1] and not (part[1].text and items[1]) then return nil end
  if part[1] then items[#items][#items[#items]].after = part[1].text end
  return items
end

---An item without the outputs that nobody uses. Of "x of type t", "the type t" may remain.
local function used_parts(item, is_unused)
  local kept = {}
  for _, part in ipairs(item) do
    kept[#kept + 1] = not is_unused[part.hole] and part or nil
  end
  if not kept[1] or kept[1] == item[1] then return kept end
  local noun = kept[1].words:match "^ of (%a+ )$" or kept[1].words:match "^ with the (.*)"
  if not noun then return item end
  kept[1] = { words = "the " .. noun, hole = kept[1].hole, after = kept[1].after }
  return kept
end

---Without words or a type of its own, an output is told only by its position.
local function is_mistakable(part, relation, numbers, is_unused)
  local types = {}
  for index, slot in ipairs(numbers) do
    types[slot] = relation.outputs[index].text
  end
  return part.words == ""
    and not il.all(numbers, function(slot)
      return not (is_unused[slot] and types[slot] == types[part.hole])
    end)
end

local function without_unused(wording, relation, numbers, is_unused)
  local kept, shorter = {}, {}
  for _, item in ipairs(items_of(wording) or {}) do
    local parts = used_parts(item, is_unused)
    if parts[1] and is_mistakable(parts[1], relation, numbers, is_unused) then return wording end
    kept[#kept + 1] = parts[1] and parts
  end
  for index, parts in ipairs(kept) do
    local joint = index == 1 and "" or index < #kept and ", " or #kept > 2 and ", and " or " and "
    for position, part in ipairs(parts) do
      local words = (position == 1 and joint or "") .. part.words
      shorter[#shorter + 1] = words ~= "" and { text = words } or nil
      table.insert(shorter, { hole = part.hole })
      shorter[#shorter + 1] = part.after and { text = part.after }
    end
  end
  return shorter[1] and shorter or wording
end

---The outputs of a relation. Those that are wildcards are left out.
---@param relation il.Callable
---@param inputs il.Exp[]
---@param outputs il.Exp[]
---@return prose.Node
function relations.outputs(relation, inputs, outputs)
  local slots, numbers = slots_of(relation, inputs, outputs)
  local wording, is_shown, is_unused =
    hints.wording(relation.hints.prose_out, #slots, numbers), {}, {}
  for _, piece in ipairs(wording or {}) do
    is_shown[piece.hole or 0] = true
  end
  for _, slot in ipairs(numbers) do
    is_unused[slot] = il.is_wildcard(slots[slot]) or nil
    if not (is_shown[slot] or is_unused[slot]) then wording = nil end
  end
  wording = wording or hints.listing(numbers)
  if next(is_unused) then wording = without_unused(wording, relation, numbers, is_unused) end
  return expressions.phrase(wording, slots, {})
end

return relations
