-- The words for a text that a derived parser refuses.

local syntax_error = {}

local MOST_NAMED, LONGEST_QUOTE, FEWEST_FOR_A_NAME = 8, 100, 3

---@param tokens any[] see lexer.lua
---@param index integer
---@return integer
function syntax_error.offset(tokens, index)
  return tokens[math.min(3 * index, #tokens) - 2]
end

local function shortened(text)
  text = text:gsub("%s+", " "):gsub(" $", "")
  if #text <= LONGEST_QUOTE then return text end
  return text:sub(1, LONGEST_QUOTE):gsub("[\194-\244][\128-\191]*$", "") .. "..."
end

local function listed(names)
  if #names > MOST_NAMED then return table.concat(names, ", ", 1, MOST_NAMED) .. " or another" end
  if #names == 1 then return names[1] end
  return table.concat(names, ", ", 1, #names - 1) .. " or " .. names[#names]
end

---The symbols that would go on with an expression, unless there are few infix ones among them.
local function operators_among(productions, terminals)
  local operators, infix_count = {}, 0
  for terminal in pairs(terminals) do
    local text = terminal.literal or ""
    if not text:find "^[%a;]" and (terminal.level or productions.ranks.postfix[text]) then
      operators[#operators + 1], infix_count = terminal, infix_count + (terminal.level and 1 or 0)
    end
  end
  return infix_count >= FEWEST_FOR_A_NAME and operators or {}
end

---The expected terminals, and the groups of them that have a name, the largest first.
local function groups_of(productions, details)
  local terminals, by_name, groups = {}, {}, {}
  local function add(name, terminal)
    if not by_name[name] then
      by_name[name] = { name = name, has = {} }
      groups[#groups + 1] = by_name[name]
    end
    local group = by_name[name]
    if not group.has[terminal] then
      group.has[terminal], group[#group + 1] = true, terminal
    end
  end
  for i = 1, #details, 2 do
    local terminal, part = productions.parts[details[i]], productions.parts[details[i + 1]]
    terminals[terminal] = true
    if part.name and not part.is_terminal then add(part.name, terminal) end
  end
  for _, terminal in ipairs(operators_among(productions, terminals)) do
    add("an operator", terminal)
  end
  table.sort(groups, function(a, b)
    return #a > #b or #a == #b and a.name < b.name
  end)
  return terminals, groups
end

---Names the types that could begin here, and then the tokens that begin none of them.
local function expected_names(productions, details)
  local left, groups = groups_of(productions, details)
  local names, of_groups = {}, {}
  for _, group in ipairs(groups) do
    local count = 0
    for _, terminal in ipairs(group) do
      count = count + (left[terminal] and 1 or 0)
    end
    if count >= FEWEST_FOR_A_NAME then
      of_groups[#of_groups + 1] = group.name
      for _, terminal in ipairs(group) do
        left[terminal] = nil
      end
    end
  end
  for terminal in pairs(left) do
    names[#names + 1] = terminal.name
  end
  table.sort(names)
  return table.move(of_groups, 1, #of_groups, #names + 1, names)
end

local function found_words(productions, text, tokens, details)
  local part, offset = productions.parts[tokens[3 * details.token - 1]] or {}, details.offset
  local rest = text:sub(offset, offset + LONGEST_QUOTE)
  if part.number == productions.end_of_text or rest:find "^%s" and part.name then
    return part.name
  end
  local word = part.literal and rest:sub(1, #part.literal):match "^%S+"
    or rest:match '^"[^"%c]*"'
    or rest:match "^[%w_]+"
    or rest:match "^[!-~]"
    or rest:match "^[\194-\244][\128-\191]+"
  return word and ("`%s`"):format(word) or ("the byte 0x%02X"):format(rest:byte() or 0)
end

---@param productions p4spectec.Productions
---@param text string
---@param tokens any[]
---@param details { token: integer, offset: integer, [integer]: integer } with pairs of a terminal
---that would have fitted, and a part that it would have begun
---@return string
function syntax_error.stuck(productions, text, tokens, details)
  local names = expected_names(productions, details)
  local found = found_words(productions, text, tokens, details)
  if #names == 0 then return "syntax error: nothing can stand here, but found " .. found end
  return ("syntax error: expected %s, found %s"):format(listed(names), found)
end

---The offset after the token before the one that does not fit, if it ends a line or block.
---@param productions p4spectec.Productions
---@param text string
---@param tokens any[]
---@param details { token: integer, offset: integer }
---@return integer?
function syntax_error.line_end(productions, text, tokens, details)
  if details.token == 1 then return nil end
  if 3 * details.token >= #tokens then return details.offset end
  local start = syntax_error.offset(tokens, details.token - 1)
  local rest = text:sub(start, details.offset - 1)
  local literal = (productions.parts[tokens[3 * details.token - 4]] or {}).literal
  local token = literal or rest:match '^"[^"]*"' or rest:match "^%S+"
  local is_last = token and (rest:find("\n", #token + 1) or text:find("^}", details.offset))
  return is_last and start + #token or nil
end

---The source of a reading, with parentheses round each of its parts that has several tokens.
local function bracketed(text, tokens, reading)
  local pieces = {}
  for i = 2, #reading do
    local first, after = reading[i - 1], reading[i]
    local from, to = syntax_error.offset(tokens, first), syntax_error.offset(tokens, after)
    local piece = shortened(text:sub(from, to - 1))
    local is_whole = first == reading[1] and after == reading[#reading]
    if after - first > 1 and not is_whole then piece = "(" .. piece .. ")" end
    if piece ~= "" then pieces[#pieces + 1] = piece end
  end
  return ("`%s`"):format(table.concat(pieces, " "))
end

local function as_value(productions, reading)
  local type_number = productions.all[reading.production].type
  local printable, text = pcall(tostring, reading.value)
  local name = type_number and productions:syntax(type_number).name or "value"
  return ("the %s %s"):format(name, printable and shortened(text) or "...")
end

---@param productions p4spectec.Productions
---@param text string
---@param tokens any[]
---@param readings table[] each has a `production`, a `value`, its first token, and the token after
---each of its parts
---@return string
function syntax_error.ambiguous(productions, text, tokens, readings)
  local one, other = bracketed(text, tokens, readings[1]), bracketed(text, tokens, readings[2])
  if one == other then
    one, other = as_value(productions, readings[1]), as_value(productions, readings[2])
  end
  if other < one then
    one, other = other, one
  end
  return ("ambiguous: this can be read as %s or as %s"):format(one, other)
end

return syntax_error
