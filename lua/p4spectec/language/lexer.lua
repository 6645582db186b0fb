-- Cuts a text into the tokens of a derived grammar.
--
-- The tokens are one array with three entries for each: its offset; its terminal, or an array of
-- the terminals that it may be; and its only capture, or else for each terminal an array of them.

local lpeg = require "lpeg"

local C, Cc, Cp, Ct, P, R, S = lpeg.C, lpeg.Cc, lpeg.Cp, lpeg.Ct, lpeg.P, lpeg.R, lpeg.S

local lexer = {}

local letter = R("az", "AZ") + "_"
local word_part = letter + R "09"

local COMMENTS = { ["//"] = (1 - P "\n") ^ 0, ["/*"] = (1 - P "*/") ^ 0 * "*/" }

---White space, and the comments of C unless they begin like one of the symbols.
local function default_skip(literals)
  local skip, is_taken = S " \t\n\r\f\v", {}
  for text in pairs(literals) do
    is_taken[text:sub(1, 2)] = true
  end
  for opener, rest in pairs(COMMENTS) do
    if not is_taken[opener] then skip = skip + opener * rest end
  end
  return skip
end

---The patterns of the primitive types, unless the grammar has others.
lexer.PRIMITIVES = { nat = C(R "09" ^ 1), int = C(R "09" ^ 1), text = C(letter * word_part ^ 0) }

---Matches the longest keyword or symbol, and captures its terminal and whether it is `true`.
---@param literals table<string, integer>
---@return userdata
function lexer.literals(literals)
  local texts = {}
  for text in pairs(literals) do
    texts[#texts + 1] = text
  end
  table.sort(texts, function(a, b)
    return a:byte() == b:byte() and #a > #b or a:byte() < b:byte()
  end)
  -- Grouped by their first character, so that a token is compared with few of them.
  local all, group = P(false), P(false)
  for i, text in ipairs(texts) do
    local rest = text:find "[%w_]$" and text:sub(2) * -word_part or P(text:sub(2))
    group = group + rest * Cc(literals[text], text == "true")
    if not texts[i + 1] or texts[i + 1]:byte() ~= text:byte() then
      all, group = all + text:sub(1, 1) * group, P(false)
    end
  end
  return all
end

local function sorted_classes(productions, patterns)
  local classes = {}
  for name, terminal in pairs(productions.classes) do
    classes[#classes + 1] = { terminal = terminal, pattern = Ct(patterns[name]) * Cp() }
  end
  table.sort(classes, function(a, b)
    return a.terminal < b.terminal
  end)
  return classes
end

---The terminals of the longest match that ends after `stop`, their captures, and where it ends.
local function longest_classes(classes, text, start, stop)
  local terminals, captures
  for _, class in ipairs(classes) do
    local found, after = class.pattern:match(text, start)
    if found and after > stop then
      terminals, captures, stop = {}, {}, after
    end
    if terminals and after == stop then
      if found[1] == nil then found[1] = text:sub(start, stop - 1) end
      terminals[#terminals + 1], captures[class.terminal] = class.terminal, found
    end
  end
  return terminals, captures, stop
end

---The longest token wins. Of equal ones a keyword does, or else the parser picks among classes.
---@param productions p4spectec.Productions
---@param patterns table<string, userdata> of the classes
---@param skip? userdata
---@return fun(text: string): any[]
function lexer.new(productions, patterns, skip)
  skip = skip or default_skip(productions.literals)
  local literal, space = lexer.literals(productions.literals) * Cp(), skip / 0 * Cp()
  local classes, lexemes = sorted_classes(productions, patterns), {}

  local function token_at(text, start)
    local terminal, is_true, after = literal:match(text, start)
    local terminals, captures, stop = longest_classes(classes, text, start, after or start)
    if not terminals then return terminal or productions.invalid, is_true or false, stop end
    local key = terminals[2] and table.concat(terminals, " ")
    if key and not lexemes[key] then lexemes[key] = terminals end
    return lexemes[key] or terminals[1], captures, stop
  end

  return function(text)
    local tokens, count, offset, after_last = {}, 0, 1, 1
    while offset <= #text do
      local after = space:match(text, offset)
      if not after or after == offset then
        tokens[count + 1] = offset
        tokens[count + 2], tokens[count + 3], after = token_at(text, offset)
        count, after_last = count + 3, after
      end
      offset = after > offset and after or #text + 1
    end
    return table.move({ after_last, productions.end_of_text, false }, 1, 3, count + 1, tokens)
  end
end

return lexer
