-- The names and definitions in a file of rules. It goes by the tokens alone, so that it still
-- works on a text that is half written.

local interruption = require "p4spectec.base.interruption"
local lpeg = require "lpeg"
local set_of = require "p4spectec.base.set_of"
local tokens = require "p4spectec.meta.tokens"

local C, Cp, P, S = lpeg.C, lpeg.Cp, lpeg.P, lpeg.S

---@class lsp.Definition
---@field kind "syntax"|"forward"|"var"|"relation"|"rulegroup"|"rule"|"dec"|"def"
---@field name string of its type, variable, relation or "$function"
---@field title string the name, with the label of a rule or group
---@field file p4spectec.File
---@field from integer this and the next two are offsets
---@field name_at integer
---@field after integer
---@field group? lsp.Definition

---@class lsp.Index
---@field names string[] each occurrence of one
---@field offsets integer[] of these
---@field owners (lsp.Definition|false)[] the definitions that they are in
---@field definitions lsp.Definition[]

local LABEL = (S "/-" * (tokens.word + tokens.number / 0) * ("." * tokens.word) ^ 0) ^ 0 * Cp()

local function scanner()
  local name = S "$`" ^ -1 * tokens.word
  local kept = Cp() * C(name + "--" + S "{}(,")
  local text = tokens.text_start * P '"' ^ -1
  local quoted = (text + -name * (tokens.ticked_atom + tokens.current_atom)) / 0
  local skipped = "hint(" * tokens.word + quoted + tokens.number / 0 + "`" * S "([<"
  local unclosed_comment = "(;" * P(1) ^ 0
  return lpeg.Ct((tokens.gap * (unclosed_comment + skipped + kept + P(1))) ^ 0)
end

local SCANNER = scanner()

local KINDS, MODIFIERS =
  set_of "syntax var relation rulegroup rule dec def", set_of "extern builtin tbl"
local MARKS = set_of "-- { } ( ,"

---The end of the last line before an offset that is neither blank nor a comment.
local function end_before(text, from, offset)
  local after = from
  for start, line in text:sub(from, offset - 1):gmatch "()([^\n]+)" do
    local code = not line:find "^%s*;;" and line:match "^.*%S"
    if code then after = from + start - 1 + #code end
  end
  return after
end

local function finish(definition, offset)
  if not definition or definition.after then return end
  local title_end = definition.name_at + #definition.title
  definition.after = math.max(title_end, end_before(definition.file.text, definition.from, offset))
end

---The definition that the token at `i` opens. In `-- var x` and `$f(def $g)` it opens none.
local function opened(file, found, i)
  local at, kind, name_at, name = table.unpack(found, i, i + 3)
  if not (KINDS[kind] and name) or MARKS[name] or KINDS[name] then return nil end
  local before, text = found[i - 1], file.text
  local is_adjacent = before and text:match("^%s*()", found[i - 2] + #before) == at
  if is_adjacent and MARKS[before] and (kind == "def" or kind == "var") and before ~= "}" then
    return nil
  end
  local from, after = MODIFIERS[before] and found[i - 2] or at, name_at + #name
  if kind == "syntax" and before ~= "extern" then
    local rest = text:match("^<[^>\n]*>()", after) or after
    if not (text:find("^%s*=", rest) or text:find("^%s*hint%(", rest)) then kind = "forward" end
  end
  local title = kind:find "^rule" and text:sub(name_at, LABEL:match(text, after) - 1) or name
  return { kind = kind, name = name, title = title, file = file, from = from, name_at = name_at }
end

---@return lsp.Index
local function build(file)
  local index = { names = {}, offsets = {}, owners = {}, definitions = {} }
  local scanned, found = interruption.pcall(SCANNER.match, SCANNER, file.text)
  local current, group, depth = false, nil, 0
  for i = 1, scanned and #found or 0, 2 do
    local at, word = found[i], found[i + 1]
    local definition = KINDS[word] and opened(file, found, i)
    if definition then
      if current ~= group then finish(current, definition.from) end
      if definition.kind ~= "rule" then
        finish(group, definition.from)
        group = definition.kind == "rulegroup" and definition or nil
      end
      definition.group = definition ~= group and group or nil
      current, depth = definition, definition.group and 1 or 0
      table.insert(index.definitions, definition)
    elseif word == "{" or word == "}" then
      depth = depth + (word == "{" and 1 or -1)
      if group and depth == 0 then
        finish(group, at + 1)
        finish(current, at)
        group = nil
      end
    elseif not (MARKS[word] or KINDS[word]) then
      local is_label = current and at > current.name_at and at < current.name_at + #current.title
      if not is_label then
        local count = #index.names + 1
        index.names[count], index.offsets[count], index.owners[count] = word, at, current
      end
    end
  end
  finish(current, #file.text + 1)
  finish(group, #file.text + 1)
  return index
end

---@param file p4spectec.File
---@return lsp.Index
return function(file)
  file.index = file.index or build(file)
  return file.index
end
