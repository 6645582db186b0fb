local helper = require "tests.prose.helper"
local p4spectec = require "p4spectec"
local prose = require "p4spectec.prose"
local support = require "tests.support"

describe("the P4 document", function()
  it("mentions every definition, and has no anchor left and no dead link", function()
    local folder <close> = support.folder()
    local status, _, messages = support.run("doc --strict -o " .. folder.path)
    assert.same("", messages)
    assert.same(0, status)
    local html, ids, links = helper.read(folder.path .. "/index.html"), {}, 0
    assert.is_nil(html:match "%${[%l-]+:.-}")
    assert.is_nil(html:match ' href="[^#].-"' or html:match " src=%S*")
    for id in html:gmatch ' id="(.-)"' do
      ids[id] = true
    end
    for target in html:gmatch 'href="#(.-)"' do
      links = links + 1
      assert(ids[target], target)
    end
    assert.is_true(links > 1000)

    -- Such a handler swallows the key whenever its value is false.
    assert.is_nil(html:match "%.onkey%l+ =")

    local headings = {}
    for heading in html:gmatch "<h[2-5] id=.-</a>[%d. ]*(.-)</h" do
      assert(not headings[heading], heading)
      headings[heading] = true
    end
    assert.is_true(select(2, html:gsub('<code class="language%-p4"', "")) >= 150)
    assert.matches('id="relation%-Return_ok".-Used by: <a href="#group%-Stmt_ok%.return">', html)

    local chapters = html:match('<h2 id="_the_language">.-Appendix A'):gsub("<pre>.-</pre>", "")
    local of_the_tool = "p4c departs returned%svalue recorded TRACE bucket DEPARTURES notify"
    for word in of_the_tool:gmatch "%S+" do
      assert.is_nil(chapters:match(word))
    end
  end)

  it("follows a change of a rule", function()
    local folder <close> = support.folder()
    assert(os.execute(("cp -R spec %s/spec"):format(folder.path)))
    local function exit_prose()
      local spec = assert(p4spectec.load(folder.path .. "/spec"))
      return assert(prose.render(spec, { names = { "Stmt_eval/exit" }, renderer = "plain" }))
    end
    assert.matches("signal EXIT", exit_prose())
    local name = "spec/6-evaluation/03-statements.watsup"
    folder.write(name, (helper.read(name):gsub("%$raise%(EC, EXIT%)", "$raise(EC, BREAK)")))
    assert.matches("signal BREAK", exit_prose())
  end)
end)

describe("doc", function()
  it("puts a user's templates over `document`, and refuses other formats", function()
    local folder <close> = support.folder { ["rules/r.watsup"] = "dec $f : nat\ndef $f = 1" }
    folder.write("rules/document/index.adoc", "= Mine\n\n${func-prose: f}\n\n<<function-f>>\n")
    local mine = folder.write("mine.lua", 'return { ["return"] = "Yield {value}." }')
    local arguments = ("doc --strict --spec %s/rules -o %s/site --renderer "):format(
      folder.path,
      folder.path
    )
    assert.same(0, (support.run(arguments .. mine)))
    assert.matches("Yield <code>1</code>", helper.read(folder.path .. "/site/index.html"))
    local status, _, messages = support.run(arguments .. "markdown")
    assert.same(2, status)
    assert.matches("needs a renderer that writes AsciiDoc", messages)
  end)

  it("keeps parentheses that look like an index term", function()
    local rules = 'dec $g(nat) : nat\n  hint(prose_in "twice" %0)\ndef $g(nat) = $(2 * nat)\n'
      .. "dec $f(nat) : nat\ndef $f(nat) = $g($($g(nat) + $g(1)))"
    local folder <close> = support.folder { ["r.watsup"] = rules }
    support.run(("doc --spec %s/r.watsup -o %s/site"):format(folder.path, folder.path))
    local html = helper.read(folder.path .. "/site/index.html")
    support.contains(html:gsub("%b<>", ""), "twice &#40;&#40;twice nat) &#43; (twice 1)).")
  end)

  it("says what to install", function()
    local folder <close> = support.folder()
    local line = 'lua=$(command -v lua5.4); PATH=%s "$lua" bin/p4spectec doc -o %s/site'
    local status, printed = support.shell(line:format(folder.path, folder.path))
    assert.matches("asciidoctor is missing: .*apt%-get install asciidoctor", printed)
    assert.same(2, status)
  end)

  it("builds the skeleton of another spec, and with --strict refuses a dead link", function()
    local folder <close> = support.folder { ["rules/r.watsup"] = "dec $f : nat\ndef $f = 1" }
    folder.write("rules/document/index.adoc", "= Mine\n\n${func-prose: f}\n\n<<nowhere>>\n")
    local arguments = ("doc --spec %s/rules -o %s/site"):format(folder.path, folder.path)
    local status, _, messages = support.run(arguments .. " --strict")
    assert.same(2, status)
    assert.matches("nowhere", messages)
    assert.is_nil(helper.read(folder.path .. "/site/index.html"))
    assert.same(0, (support.run(arguments)))
    assert.matches("Return <code>1</code>", helper.read(folder.path .. "/site/index.html"))
  end)
end)
