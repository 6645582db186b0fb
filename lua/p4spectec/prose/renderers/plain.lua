-- Plain text, and the English of every renderer: the others inherit from this one and add markup.
-- Punctuation that could be markup in some format goes through the template `symbol`.

local tex = require "p4spectec.prose.tex"

---@type prose.Renderer
local plain = {
  -- Steps
  check = "Check that {condition}.",
  ["if"] = "If {condition}:{body}",
  if_let = "If let {pattern} be {value}:{body}",
  else_if = "Else if {condition}:{body}",
  else_if_let = "Else if let {pattern} be {value}:{body}",
  ["else"] = "Else:{body}",
  otherwise = "Otherwise:{body}",
  let = "Let {pattern} be {value}.",
  destructure = "Let {targets} be {fields} of {value}.",
  named_field = "the {name}",
  rule = "Let {outputs} be the result of {inputs}.",
  let_judgement = "Let {judgement}.",
  result = "Result in {outputs}.",
  success = "Then, the relation holds.",
  ["return"] = "Return {value}.",
  short_return = " return {value}.",
  collected_list = "{whole} be the list",
  collected_option = "{whole} be the option",
  for_each = "for each {ranges}",
  range = "{element} in {whole}",

  -- Conditions
  ["and"] = "{left} and {right}",
  ["or"] = "{left} or {right}",
  implies = "if {left}, then {right}",
  equivalent = "{left} is equivalent to {right}",
  equal = "{left} is equal to {right}",
  not_equal = "{left} is not equal to {right}",
  less = "{left} is less than {right}",
  less_or_equal = "{left} is less than or equal to {right}",
  greater = "{left} is greater than {right}",
  greater_or_equal = "{left} is greater than or equal to {right}",
  is_in = "{element} is in {list}",
  not_in = "{element} is not in {list}",
  has_type = "{subject} has type {type}",
  lacks_type = "{subject} does not have type {type}",
  is_case = "{subject} is {shape}",
  matches = "{subject} matches pattern {shape}",
  mismatches = "{subject} does not match pattern {shape}",
  is_empty = "{subject} is an empty list",
  is_not_empty = "{subject} is a non-empty list",
  has_length = "{subject} is a list of length {length}",
  is_none = "{subject} is none",
  is_defined = "{subject} is defined",
  holds = "{judgement} holds",
  fails = "{judgement} does not hold",
  for_all = "{condition}, for all {ranges}",

  -- Other expressions in words
  truth = "whether {condition}",
  concatenation = "{left} concatenated with {right}",
  update = "{base} with {path} set to {value}",
  length = "the length of {operand}",
  unwrapped = "{operand}, which must be present",

  -- Code
  variable = "{name}",
  literal = "{text}",
  string = '"{text}"',
  empty = "·",
  absent = "·",
  group = "({content})",
  tuple = "( {items} )",
  entry = "{name} {value}",
  operation = "{left} {operator} {right}",
  prefix = "{operator}{operand}",

  -- Definitions
  definition = "{content}",
  rule_group = "{heading}:\n{body}",
  fallback_group = "{heading}, if no other rule applies:\n{body}",
  when = "{condition} when",
  title = "{title}:\n\n* {description}",
  relation_title = "{title}:\n\n* {inputs}:\n* Result in {outputs}.",
  notation_title = "{signature}",
  signature = "{title}: {notation}",
  group_source = "{listing}",
  table_source = "{listing}",
  inference = "{name}: {conclusion}, given {premises}",
  equation = "{conclusion}, given {premises}",

  -- Markup, of which plain text has none
  symbol = "{text}",
  atom = "{text}",
  token = "{text}",
  code = "{content}",
  formula = "{content}",
  link = "{content}",
  label = "",
  line_break = " ",
}

local function symbol(r, text)
  return r { kind = "symbol", text = text }
end

local function enclosed(r, opener, text, closer)
  return symbol(r, opener) .. text .. symbol(r, closer)
end

function plain.text(node)
  return (node.text:gsub("[\0-\31\127]", " "))
end

function plain.phrase(node, r)
  return r:join(node.parts)
end

function plain.series(node, r)
  local items = node.items
  if #items < 3 then return r:join(items, " and ") end
  return r:join(table.move(items, 1, #items - 1, 1, {}), ", ") .. ", and " .. r(items[#items])
end

-- Code

function plain.wildcard(_, r)
  return symbol(r, "_")
end

function plain.hole(_, r)
  return symbol(r, "%")
end

---Renders the body of an iteration, in parentheses if it is more than a word.
function plain.iteration(node, r)
  local body = r(node.body)
  if body:find " " and node.body.kind ~= "tuple" then body = "( " .. body .. " )" end
  return body .. r { kind = "iterator", sign = node.sign }
end

function plain.iterator(node, r)
  return symbol(r, node.sign)
end

function plain.notation(node, r)
  return r:join(node.parts, " ")
end

plain.shape = plain.notation

function plain.list(node, r)
  return enclosed(r, "[", " " .. r:join(node.items, ", ") .. " ", "]")
end

function plain.record(node, r)
  return enclosed(r, "{", r:join(node.entries, ", "), "}")
end

function plain.field(node, r)
  return (node.base and r(node.base) .. "." or "") .. r(node.name)
end

local function subscripted(node, r, text)
  return (node.base and r(node.base) or "") .. enclosed(r, "[", text, "]")
end

function plain.index(node, r)
  return subscripted(node, r, r(node.index))
end

function plain.slice(node, r)
  return subscripted(node, r, r(node.start) .. " : " .. r(node.length))
end

function plain.replacement(node, r)
  return subscripted(node, r, r(node.path) .. " = " .. r(node.value))
end

function plain.call(node, r)
  local types, arguments = r:join(node.type_arguments, ", "), r:join(node.arguments, ", ")
  return r(node.name)
    .. (node.type_arguments[1] and enclosed(r, "<", types, ">") or "")
    .. (node.arguments[1] and "(" .. arguments .. ")" or "")
end

-- Steps and definitions

function plain.block(node, r)
  local lines = {}
  for index, step in ipairs(node.steps) do
    local number = index .. ". "
    lines[index] = "\n" .. number .. r(step):gsub("\n", "\n" .. (" "):rep(#number))
  end
  return table.concat(lines)
end

plain["repeat"] = function(node, r)
  local loops = r:join(node.loops, ", "):gsub("^%l", string.upper)
  return loops .. ":" .. r { kind = "block", steps = { node.step } }
end

plain["function"] = function(node, r)
  return r(node.heading) .. (node.body.kind == "block" and ":\n" or ":") .. r(node.body)
end

function plain.table(node, r)
  return r(node.heading) .. ":\n\n" .. r:join(node.rows, "\n")
end

plain.row = "* For {patterns}: {result}"

function plain.listing(node)
  return node.text
end

function plain.formulas(node)
  return tex.formulas(node.items)
end

local function frame(node, r)
  return r:join(node.labels or {}) .. r:join(node.definitions, "\n\n")
end

for _, name in ipairs { "grammar", "source", "title", "prose", "table", "latex" } do
  plain[name .. "_frame"] = frame
end

return plain
