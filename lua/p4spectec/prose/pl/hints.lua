-- Reads prose hints. A hint that does not fit what it stands on is noted, and counts as absent.

local hints = {}

---A hint as a flat list. Neighbouring texts are joined, so that a renderer sees all that could
---combine into markup.
---@alias prose.Wording { text?: string, hole?: integer, atom?: string, is_break?: true }[]

local function add_text(wording, text)
  local last = wording[#wording]
  if last and last.text then
    last.text = last.text:find " $" and last.text .. text:gsub("^ ", "") or last.text .. text
  elseif text ~= "" then
    table.insert(wording, { text = text })
  end
end

---A break stands for the space around it.
local function add_break(wording)
  local last = wording[#wording]
  if last and last.text then last.text = last.text:gsub(" +$", "") end
  table.insert(wording, { is_break = true })
end

local function add_atom(wording, atom)
  wording[#wording + 1] = not atom:find "^`" and { atom = atom } or nil
end

local function flatten(template, wording, next_hole)
  local kind = template.kind
  if kind == "text" then
    for line, line_end in template.text:gmatch "([^\n]*)(\n?)" do
      add_text(wording, line)
      if line_end ~= "" then add_break(wording) end
    end
  elseif kind == "hole" or kind == "next" then
    table.insert(wording, { hole = kind == "hole" and template.hole + 1 or next_hole() })
  elseif kind == "atom" then
    add_atom(wording, template.atom)
  elseif kind == "bracket" then
    add_atom(wording, template.atom)
    flatten(template.parts[1], wording, next_hole)
    add_atom(wording, template.closer)
  else
    for index, part in ipairs(template.parts) do
      local is_comma = part.kind == "text" and part.text:find "^,"
      if index > 1 and kind == "sequence" and not is_comma then add_text(wording, " ") end
      flatten(part, wording, next_hole)
    end
  end
  return wording
end

---@param hint? table
---@param count integer of the items that its holes may name
---@param unnumbered? integer[] the items that `%` runs through, if not all
---@return prose.Wording?
function hints.wording(hint, count, unnumbered)
  if not (hint and hint.template) then return nil end
  local taken = 0
  local wording = flatten(hint.template, {}, function()
    taken = taken + 1
    return not unnumbered and taken or unnumbered[taken] or count + taken - #unnumbered
  end)
  for _, piece in ipairs(wording) do
    if piece.hole and piece.hole > count then
      hint.problem = ("this hint has hole %%%d, but there are only %d items"):format(
        piece.hole - 1,
        count
      )
      return nil
    end
  end
  return wording[1] and wording
end

---The names that `prose_fields` gives to the slots of a case.
---@param hint? table
---@param count integer of the slots
---@return string[]?
function hints.field_names(hint, count)
  if not hint then return nil end
  local template, names = hint.template or { kind = "sequence", parts = {} }, {}
  for index, part in ipairs(template.kind == "sequence" and template.parts or { template }) do
    names[index] = part.text
    if not part.text then
      hint.problem = "prose_fields takes one text for each slot"
      return nil
    end
  end
  if #names == count then return names end
  hint.problem = ("this hint names %d fields, but the case has %d slots"):format(#names, count)
end

---The words for a call, or for a premise of a relation.
---@param callable il.Callable
---@param negated? boolean
---@return prose.Wording?
function hints.of_call(callable, negated)
  local is_predicate = not callable.outputs[1]
    or not callable.notation and callable.outputs[1].is_bool
  local name = negated and "prose_false" or is_predicate and "prose_true" or "prose_in"
  return hints.wording(callable.hints[name], #callable.inputs)
end

---A wording that lists holes, as in "a, b, and c".
---@param holes integer[]
---@param opening? string
---@return prose.Wording
function hints.listing(holes, opening)
  local wording = { opening and { text = opening } }
  for index, hole in ipairs(holes) do
    local joint = index < #holes and ", " or #holes > 2 and ", and " or " and "
    wording[#wording + 1] = index > 1 and { text = joint } or nil
    table.insert(wording, { hole = hole })
  end
  return wording
end

local function take_problems(found, by_place)
  for _, hint in pairs(found) do
    if hint.problem then
      by_place[hint.file .. ":" .. hint.offset] =
        { file = hint.file, offset = hint.offset, message = hint.problem }
      hint.problem = nil
    end
  end
end

---The hints of these declarations that were found not to fit, in the order of the source. Each is
---given once.
---@param sets table<any, { hints: il.Hints? }>[]
---@return { file: integer, offset: integer, message: string }[]
function hints.take_problems(sets)
  local by_place, problems = {}, {}
  for _, declarations in ipairs(sets) do
    for _, declaration in pairs(declarations) do
      take_problems(declaration.hints or {}, by_place)
    end
  end
  for _, problem in pairs(by_place) do
    table.insert(problems, problem)
  end
  table.sort(problems, function(a, b)
    return a.file < b.file or a.file == b.file and a.offset < b.offset
  end)
  return problems
end

return hints
