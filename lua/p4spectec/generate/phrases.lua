-- The phrases of a program, as a tree in which one of them can be replaced.

local Types = require "p4spectec.language.types"

---Its array holds its parts.
---@class p4spectec.generate.Phrase
---@field type p4spectec.Type
---@field value p4spectec.Value
---@field case? p4spectec.Case
---@field parent? p4spectec.generate.Phrase
---@field index? integer among the parts of the parent

local phrases = {}

local function phrase_of(types, type, value, parent, index)
  local parts, slots, case = Types.parts(type, value)
  local phrase = { type = type, value = value, case = case, parent = parent, index = index }
  for i = 1, #parts do
    phrase[i] = phrase_of(types, types[slots[i] or slots[1]], parts[i], phrase, i)
  end
  return phrase
end

---@param draft p4spectec.Draft
---@param program? p4spectec.Value by default the draft's own
---@return p4spectec.generate.Phrase
function phrases.of(draft, program)
  local types = Types.of(draft.spec)
  return phrase_of(types, types[draft.type], program or draft.value)
end

---A phrase and all that are in it, each before its parts.
---@param phrase p4spectec.generate.Phrase
---@param list? p4spectec.generate.Phrase[] to add them to
---@return p4spectec.generate.Phrase[]
function phrases.within(phrase, list)
  list = list or {}
  list[#list + 1] = phrase
  for _, part in ipairs(phrase) do
    phrases.within(part, list)
  end
  return list
end

---@param phrase p4spectec.generate.Phrase
---@param type p4spectec.Type
---@return boolean
function phrases.fits(phrase, type)
  local case = phrase.case and type.cases[phrase.case.name]
  return phrase.type == type or case ~= nil and case.key == phrase.case.key
end

---The whole program, with something else in the place of a phrase. The tree stays as it is.
---@param draft p4spectec.Draft
---@param phrase p4spectec.generate.Phrase
---@param data any a value, or Lua data
---@return p4spectec.Value
function phrases.replaced(draft, phrase, data)
  while phrase.parent do
    data = Types.with(phrase.parent.type, phrase.parent.value, phrase.index, data)
    phrase = phrase.parent
  end
  return draft.spec._engine:value(draft.type, data)
end

---Makes the tree that of a program which `replaced` gave for this phrase.
---@param draft p4spectec.Draft
---@param phrase p4spectec.generate.Phrase
---@param program p4spectec.Value
function phrases.update(draft, phrase, program)
  local function refresh(each)
    local parent = each.parent
    each.value = program
    if parent then each.value = Types.parts(parent.type, refresh(parent))[each.index] end
    return each.value
  end
  local new = phrase_of(Types.of(draft.spec), phrase.type, refresh(phrase))
  phrase.case = new.case
  for index = 1, math.max(#phrase, #new) do
    phrase[index] = new[index]
    if new[index] then new[index].parent = phrase end
  end
end

return phrases
