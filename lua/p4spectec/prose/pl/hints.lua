-- Fills the templates of prose hints with PL.

local hints = {}

---Ends the making of prose. catalog.lua turns the place into a failure.
local function refuse(hint, message, ...)
  error({ file = hint.file, offset = hint.offset, message = message:format(...) }, 0)
end

---@class prose.Filling
---@field hint table
---@field parts prose.Node[]
---@field items any[] for the numbered holes
---@field unnumbered any[] for `%`, in order
---@field taken integer how many of those have been used
---@field convert fun(item: any): prose.Node

---Neighbouring texts are joined, so that a renderer sees all that could combine into markup.
local function add_words(parts, text)
  local last = parts[#parts]
  if last and last.kind == "text" then
    last.text = last.text .. text
  elseif text ~= "" then
    table.insert(parts, { kind = "text", text = text })
  end
end

local function add_item(filling, items, number)
  if not items[number + 1] then
    refuse(filling.hint, "this hint has hole %%%d, but there are only %d items", number, #items)
  end
  table.insert(filling.parts, filling.convert(items[number + 1]))
end

local function add_atom(parts, text)
  if text == "`" then return end
  table.insert(parts, { kind = "code", content = { kind = "atom", text = text } })
end

local FILL = {}

local function fill(filling, template)
  FILL[template.kind](filling, template)
end

function FILL.text(filling, template)
  for line, line_end in template.text:gmatch "([^\n]*)(\n?)" do
    add_words(filling.parts, line)
    if line_end ~= "" then table.insert(filling.parts, { kind = "line_break" }) end
  end
end

function FILL.hole(filling, template)
  add_item(filling, filling.items, template.hole)
end

function FILL.next(filling)
  add_item(filling, filling.unnumbered, filling.taken)
  filling.taken = filling.taken + 1
end

function FILL.atom(filling, template)
  add_atom(filling.parts, template.atom)
end

function FILL.sequence(filling, template)
  for index, part in ipairs(template.parts) do
    if index > 1 and template.kind == "sequence" then add_words(filling.parts, " ") end
    fill(filling, part)
  end
end

FILL.fuse = FILL.sequence

function FILL.bracket(filling, template)
  FILL.atom(filling, template)
  add_words(filling.parts, " ")
  fill(filling, template.parts[1])
  add_words(filling.parts, " ")
  add_atom(filling.parts, template.closer)
end

---@generic T
---@param hint table
---@param items T[] for the holes
---@param convert fun(item: T): prose.Node
---@param unnumbered? T[] for `%`, if that does not run through `items`
---@return prose.Node phrase
function hints.fill(hint, items, convert, unnumbered)
  local filling = {
    hint = hint,
    parts = {},
    items = items,
    unnumbered = unnumbered or items,
    taken = 0,
    convert = convert,
  }
  if hint.template then fill(filling, hint.template) end
  return { kind = "phrase", parts = filling.parts }
end

---The names that `prose_fields` gives to the slots of a case.
---@param hint table
---@param count integer of the slots
---@return string[]
function hints.field_names(hint, count)
  local template, names = hint.template or { kind = "sequence", parts = {} }, {}
  for index, part in ipairs(template.kind == "sequence" and template.parts or { template }) do
    names[index] = part.text or refuse(hint, "prose_fields takes one text for each slot")
  end
  if #names ~= count then
    refuse(hint, "this hint names %d fields, but the case has %d slots", #names, count)
  end
  return names
end

---The hint that describes a call of a function.
---@param callee sl.Callable
---@param negated? boolean
---@return table?
function hints.of_function(callee, negated)
  local found = callee.hints
  if not callee.outputs[1].is_bool then return not negated and found.prose_in or nil end
  if found.prose_true and found.prose_false then
    return negated and found.prose_false or found.prose_true
  end
end

---Gives a phrase a capital letter, if it starts with words.
---@param phrase prose.Node
---@return prose.Node
function hints.capitalized(phrase)
  local first = phrase
  while first and (first.kind == "phrase" or first.kind == "link") do
    first = first.content or first.parts[1]
  end
  if first and first.kind == "text" then first.text = first.text:gsub("^[a-z]", string.upper) end
  return phrase
end

return hints
