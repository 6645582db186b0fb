-- Random specifications that compute with numbers, lists, maps and records, call an extern, and
-- often fail or raise errors. A function calls only earlier ones, so every call ends.

local generate = {}

local random = math.random

local DECLARATIONS = [[
syntax env = map<text, int>
syntax code hint(static) = | PUSH int | NAME text | BOTH code code
syntax mark hint(located) = MARK int
syntax state = { N int, L int*, E env, C code, M mark }
builtin dec $find_map<T, U>(map<T, U>, T) : U?
builtin dec $add_map<T, U>(map<T, U>, T, U) : map<T, U>
builtin dec $adds_map<T, U>(map<T, U>, T*, U*) : map<T, U>
builtin dec $rev_<T>(T*) : T*
builtin dec $concat_<T>((T*)*) : T*
builtin dec $partition_<T>(T*, nat) : (T*, T*)
builtin dec $sum_int(int*) : int
builtin dec $shl(int, int) : int
builtin dec $bitacc(int, int, int) : int
extern dec $ask(int) : int
dec $nat(int) : nat  def $nat(m) = m
dec $get(env, text) : int  def $get(env, s) = z -- if z = $find_map<text, int>(env, s)
dec $run(code, env) : int
def $run(PUSH z, env) = z
def $run(NAME s, env) = $get(env, s)
def $run(BOTH code_l code_r, env) = $($run(code_l, env) - $run(code_r, env))
dec $values(env) : int*  def $values(`{ (_ `: z)* }) = z*
dec $zip(int*, int*) : int*  def $zip(z_l*, z_r*) = $(z_l * z_r)*
dec $front(int*, nat) : int*  def $front(z*, m) = z_l* -- if (z_l*, _) = $partition_<int>(z*, m)
dec $total(int*, int) : int
def $total(eps, z) = z
def $total(z_h :: z_t*, z) = $total(z_t*, $(z + 7 / z_h))
dec $double(int) : int  def $double(z) = $(2 * z)
dec $shown(int) : int  def $shown(z) = z -- debug z
dec $twice(def $f(int) : int, int) : int  def $twice(def $f, z) = $f($f(z))
dec $marked(code, int) : mark  def $marked(code, z) = MARK z
dec $list(int*) : int*  def $list(z*) = z*
dec $text(text) : text  def $text(s) = s
dec $int(int) : int  def $int(z) = z
dec $state(state) : state  def $state(state) = state
]]

-- The forms of each sort, the leaves first. <x> is filled by a term of the sort x.
local FORMS = {
  int = {
    leaves = { "z", "state.N", "$int(0)", "$int(1)", "$int(2)" },
    "$int($(<int> + <int>))",
    "$int($(<int> - <int>))",
    "$int($(<int> * <int>))",
    "$int($(<int> / <int>))",
    "$int(|<list>|)",
    "$int(<list>[$nat(<int>)])",
    "$get(<env>, <text>)",
    "$run(state.C, <env>)",
    "$sum_int(<list>)",
    "$total(<list>, <int>)",
    "$shl(<int>, $(<int> * 30))",
    "$bitacc(<int>, <int>, <int>)",
    "$ask(<int>)",
    "$shown(<int>)",
    "$twice(def $double, <int>)",
    "$int(<state>.N)",
  },
  list = {
    leaves = { "state.L", "$list(eps)", "$list([z, 1, 2])" },
    "$list(<int> :: <list>)",
    "$list(<list> ++ <list>)",
    "$list(<list> ++ [<int>])",
    "$list(<list>[1 : $nat(<int>)])",
    "$list(<list>[[$nat(<int>)] = <int>])",
    "$rev_<int>(<list>)",
    "$concat_<int>([<list>, <list>])",
    "$front(<list>, $nat(<int>))",
    "$zip(<list>, <list>)",
    "$values(<env>)",
  },
  text = { leaves = { '$text("a")', '$text("b")', '$text("c")' }, "$text(<text> ++ <text>)" },
  env = {
    leaves = { "state.E" },
    "$add_map<text, int>(<env>, <text>, <int>)",
    '$adds_map<text, int>(<env>, ["b", "a"], <list>)',
  },
  state = {
    leaves = { "state" },
    "$state(<state>[.N = <int>])",
    "$state(<state>[.L = <list>])",
    "$state(<state>[.E = <env>])",
    "$state(<state>[.M = $marked(state.C, <int>)])",
    "<call>",
    "<call>",
  },
  condition = {
    leaves = {},
    "$(<int> < <int>)",
    "$(<int> >= <int>)",
    "<int> =/= <int>",
    "<list> =/= <list>",
    "<state> = <state>",
    "<env> = <env>",
    "<int> <- <list>",
    "<list> <: nat*",
    "_ :: _ = <list>",
    "BOTH _ _ = state.C",
  },
}

local function pick(choices)
  return choices[random(#choices)]
end

local function term(sort, depth, callees)
  if sort == "call" and #callees == 0 then return "state" end
  local forms = FORMS[sort]
  local is_leaf = forms and forms.leaves[1] and (depth <= 0 or random(4) == 1)
  local form = forms and pick(is_leaf and forms.leaves or forms)
    or pick(callees) .. "(<state>, <int>)"
  return (
    form:gsub("%f[%w_<]<(%l+)>", function(part)
      return term(part, depth - 1, callees)
    end)
  )
end

-- Returns the text, and the names of the functions. Each takes a state and a number to a state.
function generate.spec()
  local lines, names = { DECLARATIONS }, {}
  for index = 1, 4 do
    local name = "$f" .. index
    local hint = (index == 4 or random(3) == 1) and "hint(specialise)" or ""
    table.insert(lines, ("dec %s(state, int) : state %s"):format(name, hint))
    for clause = 3, random(2), -1 do
      local premise = clause > 1 and "if " .. term("condition", 2, names) or "otherwise"
      table.insert(
        lines,
        ("def %s(state, z) = %s -- %s"):format(name, term("state", 4, names), premise)
      )
    end
    table.insert(names, name)
  end
  return table.concat(lines, "\n"), names
end

local CODES = {
  { "PUSH _", 1 },
  { "NAME _", "a", at = 3 },
  { "BOTH _ _", { "NAME _", "b" }, { "PUSH _", 2 }, at = 5 },
}

local function number()
  return random(20) == 1 and math.maxinteger or random(-1, 3)
end

-- Some lists and maps are too long for a leaf.
function generate.inputs()
  local list, env = {}, {}
  for index = 1, pick { 0, 2, 2, 3, 3, 3, 40 } do
    list[index] = number()
  end
  for index = 1, pick { 1, 3, 3, 3, 40 } do
    env[index] = { string.char(96 + index), number() }
  end
  if random(8) == 1 then
    env[1], env[#env] = env[#env], env[1]
  end
  return { N = number(), L = list, E = env, C = pick(CODES), M = { "MARK _", 0 } }, number()
end

return generate
