local lfs = require "lfs"
local meta = require "p4spectec.meta"
local support = require "tests.support"

-- A node as (text or kind, parts...).
local function show(node)
  local head = node.text or node.kind
  if node.kind == "atom" then head = "'" .. head end
  if #node == 0 then return head end
  local words = { head }
  for index, part in ipairs(node) do
    words[index + 1] = show(part)
  end
  return "(" .. table.concat(words, " ") .. ")"
end

local function parse(text)
  return meta.parse_expression({ variables = { ENV = true } }, text, "argument")
end

local function read(text)
  local folder <close> = support.folder()
  return meta.parse(assert(meta.files { folder.write("rules.watsup", text) }))
end

local function definitions(text)
  local unit, diagnostic = read(text)
  return assert(unit, diagnostic and diagnostic.message).definitions
end

describe("an expression", function()
  for _, row in ipairs {
    { "a |- b : c ~> d", "(|- a (~> (: b c) d))" },
    { "|- a : b : c", "(|- (: (: a b) c))" },
    { "a |- b -| c", "(|- a (-| b c))" },
    { "a ~>* b ~> c", "(~>* a (~> b c))" },
    { "a => b <=> c \\/ d /\\ e", "(=> a (<=> b (\\/ c (/\\ d e))))" },
    { "a = b <: t /\\ c", "(/\\ (<: (= a b) t) c)" },
    { "~a = b :: c :: d ++ e ++ f", "(= (~ a) (:: b (:: c (++ (++ d e) f))))" },
    { "a ; b ; c -> d .. e \\ f", "(-> (; (; a b) c) (.. d (\\ e f)))" },
    { "... a ->_ b ==> c", "(==> (->_ (... a) b) c)" },
    { "$(1 - 2 - -3 ^ 4 ^ 5 \\ 6)", "(- (- 1 2) (\\ (- (^ (^ 3 4) 5)) 6))" },
    { "$($(x*[0]) < |y*|)", "(< (index (* x) 0) (length (* y)))" },
    { "x[ .A[1 : 2].B = y z ]", "(update x (B (slice (A root) 1 2)) (sequence y z))" },
    { "[ a, ]*? b", "(sequence (? (* (list a))) b)" },
    { "((a), (), (b, c))", "(tuple (group a) tuple (tuple b c))" },
    { "{ A x y, B eps }", "(record (A (sequence x y)) (B eps))" },
    { "$f<bag<(nat, t?)>>(def $g) $h", "(sequence (f (list (bag (tuple nat (? t)))) g) (h list))" },
    { "A(x) B(y)", "(sequence 'A (group x) (sequence 'B (group y)))" },
    { "NS.ONE ENV_1' .F `ENV ENVY", "(sequence 'NS.ONE (F ENV_1') '`ENV 'ENVY)" },
    { '`` `_ `" `|+|= `{#} ``< `<<', "(sequence '` '`_ '\" '|+|= '{#} '< '<<)" },
    { "`< `( a : b ) >", "(< (( (: a b)))" },
    { "a %0#% b", "(sequence (fuse (sequence a %0) %) b)" },
    { '%% !% ##x %latex("a" "b")', "(sequence %% !% (unwrap x) (latex a b))" },
    { "1_000 0xF_F", "(sequence 1000 0xFF)" },
    { [["\41\u{e9}"]], false },
    { [["\41\u{E9}\t\\\'"]], "Aé\t\\'" },
    { [["\u{D800}"]], false },
    { "a (; b (; c ;) \n\n ;) \\\n\n d ;; e", "(sequence a d)" },
    { "a |- b |- c", false },
    { "(a : b)", false },
    { "[ a ][0]", false },
    { "`+.F", false },
    { "$(a*)", false },
  } do
    it(row[1]:gsub("\n", " ") .. (row[2] and " parses" or " is refused"), function()
      local tree = parse(row[1])
      assert.equal(row[2], tree and show(tree) or false)
    end)
  end

  it("has the offset of each node", function()
    local tree = parse "A  (x ++ y)"
    assert.same({ 1, 4, 5, 10 }, { tree.at, tree[2].at, tree[2][1].at, tree[2][1][2].at })
  end)

  it("parses in linear time and far deeper than LPeg nests captures", function()
    for opener, closer in pairs { ["("] = ")", ["$f(A "] = ")", ["{ F "] = "}", ["~ "] = "" } do
      local text = opener:rep(900) .. "x" .. closer:rep(900)
      assert.is_table((parse(text)))
      assert.is_nil((parse(text:gsub("x", "@"))))
    end
  end)

  it("that is far too deep or too long is refused with the limits", function()
    for _, text in ipairs { ("("):rep(200000), "[" .. ("1,"):rep(40000) .. "]" } do
      assert.matches("limits are 1000 levels", select(2, parse(text)).message)
    end
  end)
end)

describe("a definition", function()
  it("of a rule has its name and its premises", function()
    local rule = definitions([[
      rule R/a-true/b.c-1: x
        -- if (y = x)*? ---- -- R:/ y -- (R: y)* -- var T : nat -- debug T -- otherwise]])[1]
    assert.equal("a-true/b.c-1", rule.label)
    assert.equal(
      "(premises (? (* (if (group (= y x))))) (R y) (* (R y)) (T nat) (debug T) otherwise)",
      show { kind = "premises", table.unpack(rule.premises) }
    )
  end)

  it("of a type is an alias only if it is one plain type", function()
    local found =
      definitions "syntax a, b<T> syntax c = | nat* syntax d = nat text syntax e = c | d"
    assert.same({ "forward", "forward" }, { found[1].kind, found[2].kind })
    assert.equal("(* nat)", show(found[3].body))
    assert.equal("(variant (case (sequence nat text)))", show(found[4].body))
    assert.equal("(variant (case c) (case d))", show(found[5].body))
  end)

  it("makes upper-case names variables for as long as their declaration reaches", function()
    local found = definitions [[
      def $f<T> = T U V
      var U : nat
      def $f = T U V -- var V : nat -- if V
      def $f = T U_1 V]]
    assert.equal("(sequence T 'U 'V)", show(found[1].body))
    assert.equal("(sequence 'T U 'V)", show(found[3].body))
    assert.equal("(if V)", show(found[3].premises[2]))
    assert.equal("(sequence 'T U_1 'V)", show(found[4].body))
  end)

  it("goes on after one blank line before a bar or after a comma", function()
    assert.equal(1, #definitions "syntax t = A\n\n  ;; more\n  | B")
    assert.equal(1, #definitions "def $f(a, ;; first\n\n b) = a")
    assert.is_nil((read "syntax t = A\n\n\n  | B"))
    assert.is_nil((read "def $f(a,\n\n\n b) = a"))
  end)
end)

describe("a syntax error", function()
  for _, row in ipairs {
    { "syn t = A", 1, 1, "write `syntax`" },
    { "var n : nat\n  rel R: |- nat", 2, 3, "write `relation`" },
    { "var n : nat\next dec $g : nat", 2, 1, "write `extern`" },
    { "dec $f(nat nat) : nat", 1, 12, "expected `,` or `)`, but found `nat`" },
    { "dec $f(nat)\ndef $f = 1", 2, 1, "expected `:` and the type of the result" },
    { "def $f = (1,\n", 1, 13, "but the text ends here" },
    { "def $f =\n\n  1", 1, 9, "a blank line ends the definition" },
    { "def $f = 1\n\n  -- if true", 3, 3, "with no blank line before it" },
    { "def $f = 1 + 2", 1, 12, "go inside $( )" },
    { "def $f = 1 -- if(x)", 1, 15, "put a space between `if` and `(`" },
    { "def $f = `< 1 >(2)", 1, 15, "put a space between `>` and `(`" },
    { "def $f = BAG []", 1, 15, "a list needs parentheses" },
    { 'def $f = "a\\x"', 1, 12, "bad escape" },
    { 'def $f = "a\n"', 1, 10, "not closed on its line" },
    { 'def $f = "a\tb"', 1, 12, "control character" },
    { "def $f = 1 (; (; ;)", 1, 12, "never closed" },
    { "def $f = 1 → 2", 1, 12, "stray character U+2192" },
    { "def $f = `x", 1, 10, "a backtick must quote" },
    { "var K : nat syntax r = { K nat }", 1, 26, "`K` cannot name a field" },
    { "syntax r = {}", 1, 13, "expected an upper-case field name" },
    { "rule R/if: x", 1, 8, "expected a rule name" },
    { "rulegroup R { def $f = 1 }", 1, 15, "expected a rule or `}`" },
    { "extern var x : nat", 1, 8, "`syntax`, `relation` or `dec`" },
  } do
    it("says: " .. row[4], function()
      local _, problem = read(row[1])
      assert.matches(row[4], problem.message, 1, true)
      assert.same({ row[2], row[3] }, { problem.line, problem.column })
    end)
  end
end)

describe("a folder", function()
  local folder

  before_each(function()
    folder = os.tmpname()
    os.remove(folder)
    lfs.mkdir(folder)
  end)

  after_each(function()
    os.execute(("rm -r '%s'"):format(folder))
  end)

  it("is read recursively, in bytewise order, once", function()
    lfs.mkdir(folder .. "/a")
    lfs.link(folder, folder .. "/a/loop", true)
    for index, name in ipairs { "B.watsup", "a/z.watsup", "a.watsup", "a1.watsup", "notes.md" } do
      support.write(folder .. "/" .. name, "syntax t" .. index)
    end
    local unit, found = meta.parse(meta.files { folder .. "/" }), {}
    for index, definition in ipairs(unit.definitions) do
      found[index] = definition.name .. ":" .. definition.file
    end
    assert.same({ "t1:1", "t2:2", "t3:3", "t4:4" }, found)
    assert.equal(folder .. "/a/z.watsup", unit.files[2].name)
  end)

  it("keeps its variables from one file to the next", function()
    support.write(folder .. "/1.watsup", "var ENV : nat")
    support.write(folder .. "/2.watsup", "def $f = ENV")
    assert.equal("variable", meta.parse(meta.files { folder }).definitions[2].body.kind)
  end)

  it("without specification files is refused, like a missing file", function()
    assert.matches("holds no .watsup or .spectec file", select(2, meta.files { folder }).message)
    assert.matches("cannot read", select(2, meta.files { folder .. "/missing.watsup" }).message)
  end)
end)
