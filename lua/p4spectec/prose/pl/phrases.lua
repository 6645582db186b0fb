-- Puts phrases inside phrases, so that a reader can tell where each one ends.
--
-- Code shows its ends. "The name of x" needs no more, but "x with y set to z" does, unless it
-- stands alone. It then becomes an aside, in parentheses. A phrase has one of these manners:
--
--   closed    it has brackets of its own
--   named     words, and no preposition before its code: "the literal x"
--   simple    words, then at most one thing that is simple: "the width of the type of x"
--   prefixed  it starts with words: "the entry of m for k"
--   open      it starts with a hole: "x reversed"
--   clause    it has a comma or a condition: "x if b, else y"

local il = require "p4spectec.prose.pl.il"
local set_of = require "p4spectec.base.set_of"

local phrases = {}

-- PL is plain data, so these are kept beside its nodes.
local manners = setmetatable({}, { __mode = "k" })

---@param node prose.Node
---@param manner "closed"|"named"|"simple"|"prefixed"|"open"|"clause"
function phrases.mark(node, manner)
  manners[node] = manner
  return node
end

---@param node prose.Node
function phrases.manner(node)
  return node.kind == "code" and "closed" or manners[node] or "open"
end

---@param text string
---@return prose.Node
function phrases.text(text)
  return { kind = "text", text = text }
end

---@param content prose.Node
---@return prose.Node
function phrases.code(content)
  return { kind = "code", content = content }
end

---@param node prose.Node
---@return prose.Node
function phrases.grouped(node)
  if node.kind == "code" then return phrases.code { kind = "group", content = node.content } end
  return phrases.mark({ kind = "group", content = node }, "closed")
end

---A phrase as the subject or object of a sentence, or between commas.
---@param node prose.Node
function phrases.loose(node)
  return phrases.manner(node) == "clause" and phrases.grouped(node) or node
end

local BEFORE_NOUNS = set_of [[
  about above after against among and are as at before below between by contain contains else
  equals for from has have if in include includes inside into is not of on onto or over than to
  under unless whether with within without]]

---Whether a noun may follow some words, as it may "of" or "typing".
---@param words string
local function leads_to_noun(words)
  local word = words:match "(%a+) *$"
  return not word or BEFORE_NOUNS[word:lower()] or word:find "ing$"
end

phrases.leads_to_noun = leads_to_noun

---A phrase in another. Directly after a noun it would run into that, and at the very start it would
---seem to take in what follows, as in "the length of x reversed".
---@param node prose.Node
---@param before string the words before it
---@param is_last? boolean
function phrases.embedded(node, before, is_last)
  local manner = phrases.manner(node)
  local is_clear = manner == "named"
    or manner == "simple" and before ~= ""
    or manner == "prefixed" and is_last
  return (manner == "closed" or is_clear and leads_to_noun(before)) and node
    or phrases.grouped(node)
end

-- Links

---Calls `visit` on a node and all in it, until that returns true.
---@param node table
---@param visit fun(node: prose.Node): boolean?
---@return boolean
function phrases.any(node, visit)
  if node.kind and visit(node) then return true end
  for field, part in pairs(node) do
    if type(part) == "table" and field ~= "demand" and phrases.any(part, visit) then return true end
  end
  return false
end

local function is_link(node)
  return node.kind == "link"
end

---@param node prose.Node
function phrases.has_link(node)
  return phrases.any(node, is_link)
end

---@param category "type"|"relation"|"function"|"parameter"
---@param name string
---@param content prose.Node
---@return prose.Node
function phrases.link(category, name, content)
  return { kind = "link", category = category, key = name:gsub("^%$", ""), content = content }
end

---A copy without links, to stand inside one.
---@param node prose.Node
---@return prose.Node
function phrases.unlinked(node)
  if is_link(node) then return phrases.unlinked(node.content) end
  local copy = {}
  for field, part in pairs(node) do
    copy[field] = type(part) == "table" and phrases.unlinked(part) or part
  end
  return copy
end

---Links do not nest, so a phrase that holds one is linked by its longest run of words.
local function linked(parts, category, name)
  local phrase, longest = { kind = "phrase", parts = parts }, nil
  if not category then return phrase end
  if not phrases.has_link(phrase) then return phrases.link(category, name, phrase) end
  for index, part in ipairs(parts) do
    if part.kind == "text" and (not longest or #part.text > #parts[longest].text) then
      longest = index
    end
  end
  if longest then
    local before, words, after = parts[longest].text:match "^([ ,]*)(.-)( *)$"
    local link = phrases.link(category, name, phrases.text(words))
    local run = { before ~= "" and phrases.text(before) or nil }
    table.move({ link, phrases.text(after) }, 1, 2, #run + 1, run)
    parts[longest] = { kind = "phrase", parts = run }
  end
  return phrase
end

-- Filling

local MODAL = {
  ["is not"] = "must not be",
  ["are not"] = "must not be",
  ["does not"] = "must not",
  ["do not"] = "must not",
  is = "must be",
  are = "must be",
  has = "must have",
  have = "must have",
  holds = "must hold",
  hold = "must hold",
  contains = "must contain",
  equals = "must equal",
  fits = "must fit",
  matches = "must match",
}

local UNCLEAR = set_of [[
  and as but can cannot either if may must need neither no none nor only or that unless
  what when where whether which whose]]

---The main verb of a wording, if it has a plain subject and no other verb: its piece, and that
---text with "must".
local function main_verb(wording)
  local found, demand
  for index, piece in ipairs(wording) do
    for from, word, after in (piece.text or ""):gmatch "()(%a+)()" do
      local verb = piece.text:match("^%a+ not%f[%A]", from) or word
      if MODAL[verb] and not found then
        found = index
        demand = piece.text:sub(1, from - 1) .. MODAL[verb] .. piece.text:sub(from + #verb)
      elseif UNCLEAR[word] and not found and word ~= "and" then
        return nil
      elseif
        found
        and (word == "and" or word == "or")
        and MODAL[piece.text:match("^ (%a+)", after)]
      then
        return nil
      end
    end
  end
  return found, demand
end

---The opposite of a sentence whose verb is "is" or "are".
---@param wording prose.Wording
---@return prose.Wording?
function phrases.denial(wording)
  local index = main_verb(wording)
  local verb, rest = (index == 2 and wording[1].hole and wording[2].text or ""):match "^( %a+ )(.*)"
  if
    verb ~= " is " and verb ~= " are "
    or rest:find "^not "
    or rest:find ","
    or rest:find " and "
    or rest:find " or "
    or wording[4]
  then
    return nil
  end
  return { wording[1], { text = verb .. "not " .. rest }, wording[3] }
end

local function starts_with_verb(piece)
  local word = piece and piece.text and piece.text:match "^ (%a+)"
  return word and (MODAL[word] or not leads_to_noun(word))
end

---As in "(the length of x) elements".
local function starts_with_plural(piece)
  local word = piece and piece.text and piece.text:match "^ (%a+s)%f[%A]"
  return word and not (MODAL[word] or BEFORE_NOUNS[word] or word == "does")
end

local function manner_of(wording, parts)
  local holes, last = 0, #wording
  for _, piece in ipairs(wording) do
    local text = piece.text or ""
    if text:find "," or text:find "%f[%a]if%f[%A]" or text:find "%f[%a]unless%f[%A]" then
      return "clause"
    end
    holes = holes + (piece.node and 1 or 0)
  end
  if not wording[1].text then return "open" end
  if holes == 0 or (wording[last].atom or ""):find "^[])}>]$" then return "named" end
  if holes > 1 or not wording[last].node or phrases.manner(parts[last]) == "prefixed" then
    return "prefixed"
  end
  return leads_to_noun(wording[1].text) and "simple" or "named"
end

---@class prose.Filling
---@field category? string with `name`, what the phrase links to
---@field name? string
---@field is_sentence? boolean then it gets a `demand`, the same with "must", if that can be made

---@param wording prose.Wording with a `node` in place of each hole
---@param filling prose.Filling
---@return prose.Node
function phrases.fill(wording, filling)
  local verb, demand
  if filling.is_sentence then
    verb, demand = main_verb(wording)
  end
  local parts = {}
  for index, piece in ipairs(wording) do
    local before = index == 1 and "" or wording[index - 1].text or " "
    local node = piece.node
    if node and not wording[2] then return node end
    if index == 1 and filling.is_sentence and starts_with_verb(wording[2]) then
      node = node and phrases.loose(node)
    elseif node and phrases.manner(node) == "simple" and starts_with_plural(wording[index + 1]) then
      node = phrases.grouped(node)
    else
      node = node and phrases.embedded(node, before, index == #wording)
    end
    parts[index] = node
      or piece.text and phrases.text(piece.text)
      or piece.atom and phrases.code { kind = "atom", text = piece.atom }
      or { kind = "line_break" }
  end
  local manner, demanded = manner_of(wording, parts), verb and table.move(parts, 1, #parts, 1, {})
  local phrase = phrases.mark(linked(parts, filling.category, filling.name), manner)
  if verb then
    demanded[verb] = phrases.text(demand)
    phrase.demand = linked(demanded, filling.category, filling.name)
  end
  return phrase
end

---@param items prose.Node[]
---@param conjunction? string other than "and"
---@return prose.Node
function phrases.series(items, conjunction)
  local kind = conjunction and "choices" or "series"
  return { kind = kind, items = il.map(items, phrases.loose), conjunction = conjunction }
end

-- The field with which a node begins, for those that do not begin with words of their own.
local BEGINNINGS =
  { "content", "subject", "left", "element", "base", "judgement", "parts", "items" }
local OWN_WORDS = set_of "implies group list tuple"

---A copy with a capital letter, unless it starts with code.
---@param node prose.Node
---@return prose.Node
function phrases.capitalized(node)
  if node.kind == "code" then return node end
  if node.kind == "text" then
    local is_name = node.text:find "^%l+%d" -- such as p4c
    return is_name and node or phrases.text((node.text:gsub("^[a-z]", string.upper)))
  end
  local copy = {}
  for field, part in pairs(node) do
    copy[field] = part
  end
  for _, field in ipairs(not node.kind and { 1 } or OWN_WORDS[node.kind] and {} or BEGINNINGS) do
    if node[field] then
      copy[field] = phrases.capitalized(node[field])
      return copy
    end
  end
  return node.kind and { kind = "capital", content = node } or node
end

---"a" or "an".
---@param noun string
function phrases.article(noun)
  return noun:find "^[aeioAEIO]" and "an " or noun:find "^un[^i]" and "an " or "a "
end

return phrases
