-- Prose is never false: whoever follows its steps gets what the engine gets.

local generate = require "tests.engine.generate"
local interpreter = require "tests.prose.interpreter"
local p4spectec = require "p4spectec"
local prose = require "p4spectec.prose"
local support = require "tests.support"

local random = math.random
local ROUNDS = tonumber(os.getenv "P4SPECTEC_ROUNDS") or 1

local function of_shapes(shapes)
  return function(value)
    return shapes[value.shape] or false
  end
end

local TYPES = {
  leaf = of_shapes { A = true, B = true, ["N _"] = true },
  wrap = of_shapes { ["W _"] = true },
  nat = function(value)
    return value >= 0
  end,
}

local function load(text)
  local folder <close> = support.folder { ["a.watsup"] = text }
  local spec, failure = p4spectec.load(folder.path)
  return spec or error(tostring(failure) .. "\n" .. text)
end

---Gives whether the call succeeds.
local function compare(spec, reader, name, inputs)
  local is_relation = reader.groups[name]
  local result, failure = spec[is_relation and "run" or "call"](spec, name, table.unpack(inputs))
  assert(result ~= nil or failure.kind == "failure", tostring(failure))
  local imported, texts = {}, {}
  for index, input in ipairs(inputs) do
    imported[index], texts[index] = interpreter.import(input), tostring(input)
  end
  local expected = result == true and is_relation and {}
    or result ~= nil and { interpreter.import(result) }
    or nil
  local finished, problem = pcall(function()
    assert.same({ expected }, { (reader:call(name, imported)) })
  end)
  if finished then return result ~= nil end
  local steps = prose.render(spec, { names = { name }, renderer = "plain" })
  error(("%s\non %s:\n%s"):format(problem.message or problem, table.concat(texts, ", "), steps))
end

local HINTS = {
  "",
  'hint(prose_in "the mix of" %0 "and" %1)',
  'hint(prose_in %0 "merged with" %1)',
  'hint(prose_in %0#", unless" "it is" %1)',
}

---A relation with the clauses of a function as its rules, in a few groups. A premise that matches
---the result of an earlier function calls its relation.
local function as_relation(text, name, relation, has_output, groups)
  local lines = {
    ("relation %s: |- (tree, tree)%s hint(input %%0)"):format(
      relation,
      has_output and " ~> tree" or ""
    ),
  }
  local function open_group()
    table.insert(groups, ("%s/g%d"):format(relation, #groups))
    table.insert(lines, ("%srulegroup %s {"):format(groups[2] and "}\n" or "", groups[#groups]))
  end
  open_group()
  for inputs, result, premises in
    (text .. "\n"):gsub(" %-%- ", "\0"):gmatch("def %" .. name .. "(%b()) = ([^\0\n]*)([^\n]*)")
  do
    if #lines > 2 and (premises:find "otherwise" or random(8) == 1) then open_group() end
    premises = premises:gsub("\0if ([^=\0]+) = %$f(%d)(%b())", function(pattern, number, arguments)
      return not pattern:find "^%$" and ("\0R%d: |- %s ~> %s"):format(number, arguments, pattern)
        or nil
    end)
    local output = has_output and " ~> " .. result or ""
    table.insert(
      lines,
      ("rule %s/r%d: |- %s%s%s"):format(
        relation,
        #lines,
        inputs,
        output,
        (premises:gsub("\0", " -- "))
      )
    )
  end
  return table.concat(lines, "\n") .. "\n}"
end

local function random_spec()
  local text, functions = generate.spec()
  local parts, names = { text }, {}
  local groups = { Small = { "Small/leaf", "Small/wrap" } }
  for index, name in ipairs(functions) do
    table.insert(names, name:sub(2))
    for _, relation in ipairs { "R" .. index, "H" .. index } do
      groups[relation], names[#names + 1] = {}, relation
      table.insert(parts, as_relation(text, name, relation, relation:find "R", groups[relation]))
    end
  end
  text = table.concat(parts, "\n\n"):gsub("dec %$f%d%b() : tree", function(declaration)
    return declaration .. " " .. HINTS[random(#HINTS)]
  end)
  return load(text), names, groups
end

describe("whoever follows the prose", function()
  it("of random rules gets what the engine gets", function()
    local seen = { [true] = 0, [false] = 0 }
    for seed = 1, 12 * ROUNDS do
      math.randomseed(seed)
      local spec, names, groups = random_spec()
      local reader = interpreter.reader(spec, groups, TYPES)
      for _ = 1, 250 do
        local name, left, right = names[random(#names)], generate.tree(), generate.tree()
        local inputs = groups[name]
            and { spec:value("(tree, tree)", ("(%s, %s)"):format(left, right)) }
          or { spec:value("tree", left), spec:value("tree", right) }
        local succeeds = compare(spec, reader, name, inputs)
        seen[succeeds] = seen[succeeds] + 1
      end
      if seed == 1 then
        for _, renderer in ipairs { "asciidoc", "document", "markdown", "latex" } do
          assert(prose.render(spec, { renderer = renderer }))
        end
      end
    end
    assert.is_true(seen[true] > 500 and seen[false] > 500)
  end)

  it("of arithmetic, lists and options gets it too", function()
    local spec = load [[
var n : nat
var i : int
var b : bool
dec $less(nat) : nat hint(prose_in "the number before" %0)
def $less(n) = n_a -- if n_a = $(n - 1)
dec $odd(nat) : bool hint(prose_true %0 "leaves a remainder")
def $odd(0) = false
def $odd(n) = ~$odd($less(n))
dec $half(nat) : nat?
def $half(0) = 0
def $half(n) = $(n_h + 1) -- if n_h = $half($less($less(n)))
def $half(_) = eps -- otherwise
dec $f1(nat, nat*) : int
def $f1(n, n_a :: n_b :: _) = $((n + n_a) * n_b - (n - n_b)) -- if $(n < n_a) \/ $odd(n_b)
def $f1(n, n_s*) = $less(|n_s*|) -- if $(n >= 2) /\ ~(n <- n_s*)
def $f1(n, [n]) = n_h -- if n_h = $half(n)
def $f1(n, eps) = n
dec $f2(nat, nat*) : nat*
def $f2(n, n_s*) = $less(n_s)* ++ [n] -- (if $(n_s <= n))*
def $f2(n, n_s*) = n_h* -- (if n_h = $half(n_s))*
def $f2(n, n_s*) = $(n_s * n)* -- otherwise
dec $f3(nat, nat*) : bool
def $f3(n, n_a :: _) = b /\ ~($odd(n_a) => n = 2) -- if b = $odd(n)
def $f3(n, _) = ~(n = 1 \/ n <- [2, 3])
dec $f4(nat, nat*) : nat?
def $f4(n, n_s*) = $(n_h + 1)? -- if n_h? = $half(n) -- if n_s* =/= eps
def $f4(n, _) = 7 -- if $half(n) = eps
def $f4(n, _) = n_h -- if n_h = $half(n) -- if ~$odd(n_h)
dec $f5(nat, nat*) : nat
def $f5(n, n_s*) = $less(n) -- if n = 0 \/ n_s* = eps \/ $(n > 3 /\ |n_s*| > 1)
def $f5(n, n_a :: _) = n_a -- if n =/= 0 -- if $(n <= 3)
def $f5(n, n_s*) = |n_h*| -- if n_h* = $half(n_s)*
def $f5(n, n_s*) = 8 -- if n =/= 0 -- if n_s* =/= eps
dec $f6(nat, nat*) : nat
def $f6(n, _) = $less($less(n)) -- if n = 0 \/ n = 1
def $f6(n, n_s*) = 5 -- if n =/= 0 -- if n = 2 \/ $less(|n_s*|) = 1
relation Down: |- nat ~> nat hint(input %0)
rule Down/it: |- n ~> $less(n)
dec $f7(nat, nat*) : nat
def $f7(n, _) = 5 -- Down: |- n ~> 1
def $f7(n, n_a :: _) = 6 -- Down: |- n_a ~> n
def $f7(n, n_s*) = |n_d*| -- (Down: |- n_s ~> n_d)*
def $f7(_, _) = 9 -- otherwise
dec $f8(nat, nat*) : nat
def $f8(n, n_s*) = $less(|n_s*|) -- if n <- [0, 1]
def $f8(2, n_a :: _) = $less(n_a)
def $f8(n, _) = 5 -- if ~(n <- [1, 2] \/ ~(n = 0 \/ n = 3))
def $f8(n, n_s*) = 6 -- if ~(n <- [0, 3] \/ n_s* = eps /\ n = 1)
def $f8(n, _) = 7 -- if $less(n) <- [0, 2]
]]
    local reader = interpreter.reader(spec, { Down = { "Down/it" } }, TYPES)
    math.randomseed(1)
    for _ = 1, 600 do
      local list = {}
      for index = 1, random(0, 3) do
        list[index] = random(0, 4)
      end
      compare(spec, reader, "f" .. random(8), { random(0, 4), spec:value("nat*", list) })
    end
  end)
end)
