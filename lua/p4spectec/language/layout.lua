-- Lays out a program that is on one line: a statement on each line, indented by its braces.

local lpeg = require "lpeg"

local quoted = '"' * ("\\" * lpeg.P(1) + (1 - lpeg.P '"')) ^ 0 * '"'
local piece = lpeg.C(quoted + lpeg.P "{#}" + (1 - lpeg.S ' \n"{}();') ^ 1 + 1)
local next_piece = lpeg.C(lpeg.S " \n" ^ 0) * lpeg.Cp() * piece * lpeg.Cp()

local function split(text, pragmas)
  local pieces, gap, start, word, position = {}, next_piece:match(text)
  while word do
    local pragma = word == "@pragma" and pragmas[#pragmas]
    local is_pragma = pragma and text:sub(start, start + #pragma - 1) == pragma
    if is_pragma then
      word, position = table.remove(pragmas), start + #pragma
    end
    pieces[#pieces + 1] = { text = word, spaced = gap ~= "", ends_line = is_pragma }
    gap, start, word, position = next_piece:match(text, position)
  end
  return pieces
end

local function starts_item(following)
  return following and following.text:find "^[%a_@{]" and following.text ~= "else"
end

-- Braces are a block if a line ends within them: at a `;`, or after other braces that end an item.
-- Others stay on one line.
local function mark_blocks(pieces)
  local open = {}
  for i, current in ipairs(pieces) do
    local text, innermost = current.text, open[#open]
    if text == "{" or text == "(" then
      open[#open + 1] = current
    elseif text == ";" then
      current.ends_line = not innermost or innermost.text == "{"
      if innermost and current.ends_line then innermost.ends_line = true end
    elseif (text == "}" or text == ")") and innermost then
      open[#open] = nil
      local outer = open[#open]
      local in_braces = not outer or outer.text == "{"
      current.closes = innermost.ends_line
      current.ends_line = text == "}" and in_braces and starts_item(pieces[i + 1])
      if outer and in_braces and (current.closes or current.ends_line) then
        outer.ends_line = true
      end
    end
  end
end

local TOUCHES_LEFT = { [";"] = true, [","] = true, [")"] = true }

local function needs_space(previous, current)
  return current.spaced and previous.text ~= "(" and not TOUCHES_LEFT[current.text]
end

---@param text string
---@param pragmas? string[] those in the text, the first last; each ends its line
---@return string
return function(text, pragmas)
  local pieces, parts, depth, broken = split(text, pragmas or {}), {}, 0, false
  mark_blocks(pieces)
  for i, current in ipairs(pieces) do
    local previous = pieces[i - 1]
    depth = depth - (current.closes and 1 or 0)
    if broken or current.closes then
      parts[#parts + 1] = "\n" .. ("    "):rep(math.min(depth, 40))
    elseif previous and needs_space(previous, current) then
      parts[#parts + 1] = " "
    end
    parts[#parts + 1] = current.text
    depth = depth + (current.text == "{" and current.ends_line and 1 or 0)
    broken = current.ends_line
  end
  return table.concat(parts)
end
