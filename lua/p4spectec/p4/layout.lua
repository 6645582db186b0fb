-- Lays out P4 that was printed on one line: a statement on each line, indented by its braces.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"
local none = require("p4spectec.core").none
local wording = require "p4spectec.base.wording"

local piece = lpeg.C(lexical.string / 0 + lpeg.P "{#}" + (1 - lpeg.S ' \n"{}();') ^ 1 + 1)
local next_piece = lpeg.C(lpeg.S " \n" ^ 0) * lpeg.Cp() * piece * lpeg.Cp()

---The printed pragmas of a value, the first last. Its text does not show where they end.
local function pragmas_of(root)
  local pragmas, pending = {}, { root }
  while pending[1] ~= nil do
    local value = table.remove(pending)
    if type(value) == "userdata" and value ~= none then
      if (value:shape() or ""):find "^@ PRAGMA" then
        pragmas[#pragmas + 1] = wording.source(value):match "^.*%S"
      end
      table.move(value, 1, #value, #pending + 1, pending)
    end
  end
  return pragmas
end

local function split(text, pragmas)
  local pieces, gap, start, word, position = {}, next_piece:match(text)
  while word do
    local pragma = word == "@pragma" and pragmas[#pragmas]
    local is_pragma = pragma and text:sub(start, start + #pragma - 1) == pragma
    if is_pragma then
      word, position = table.remove(pragmas), start + #pragma
    end
    -- P4 has no escape for a tab.
    word = word:find '"' and word:gsub("\\.", { ["\\t"] = "\t" }) or word
    pieces[#pieces + 1] = { text = word, spaced = gap ~= "", ends_line = is_pragma }
    gap, start, word, position = next_piece:match(text, position)
  end
  return pieces
end

-- Braces that hold a `;` or another such pair are a block. Others stay on one line.
local function mark_blocks(pieces)
  local open = {}
  for _, current in ipairs(pieces) do
    local text, innermost = current.text, open[#open]
    if text == "{" or text == "(" then
      open[#open + 1] = current
    elseif text == ";" then
      current.ends_line = not innermost or innermost.text == "{"
      if innermost and current.ends_line then innermost.ends_line = true end
    elseif (text == "}" or text == ")") and innermost then
      open[#open] = nil
      local outer = open[#open]
      current.closes, current.may_end_line = innermost.ends_line, not outer or outer.text == "{"
      if current.closes and outer and outer.text == "{" then outer.ends_line = true end
    end
  end
end

local TOUCHES_LEFT = { [";"] = true, [","] = true, [")"] = true }

local function needs_space(previous, current)
  return current.spaced and previous.text ~= "(" and not TOUCHES_LEFT[current.text]
end

---@param text string
---@param value? p4spectec.Value of which that is the text
---@return string
return function(text, value)
  local pragmas = text:find "@ ?pragma" and pragmas_of(value) or {}
  local pieces, parts, depth, broken = split(text, pragmas), {}, 0, false
  mark_blocks(pieces)
  for i, current in ipairs(pieces) do
    local previous, following = pieces[i - 1], pieces[i + 1]
    depth = depth - (current.closes and 1 or 0)
    if broken or current.closes then
      parts[#parts + 1] = "\n" .. ("    "):rep(math.min(depth, 40))
    elseif previous and needs_space(previous, current) then
      parts[#parts + 1] = " "
    end
    parts[#parts + 1] = current.text
    depth = depth + (current.text == "{" and current.ends_line and 1 or 0)
    local ends_braces = current.text == "}" and current.may_end_line
    broken = current.ends_line
      or ends_braces and following and following.text:find "^[%a_@{]" and following.text ~= "else"
  end
  return table.concat(parts)
end
