local examples = require "tests.manual.examples"
local lfs = require "lfs"
local support = require "tests.support"
local run = require("tests.support").run

local texts = {}
for _, page in ipairs(examples.pages()) do
  texts[page] = support.read(page)
  texts.all = (texts.all or "") .. texts[page]
end

local function has_heading(path, anchor)
  for title in support.read(path):gmatch "\n#+ ([^\n]*)" do
    if title:lower():gsub("[^%w -]", ""):gsub(" ", "-") == anchor then return true end
  end
end

for _, page in ipairs(examples.pages()) do
  describe(page, function()
    it("has examples that work #unsanitized", function()
      examples.run(page)
    end)

    it("has links that lead somewhere", function()
      for target, anchor in texts[page]:gmatch "%]%(([%w_./-]*)#?([%w-]*)%)" do
        local path = target == "" and page or (page:match "^.*/" or "") .. target
        assert(lfs.attributes(path), path)
        assert(anchor == "" or has_heading(path, anchor), path .. "#" .. anchor)
      end
      assert(page == "README.md" or texts["README.md"]:find(page, 1, true), "not in the README")
    end)
  end)
end

describe("the manual", function()
  it("mentions each option of the command line", function()
    local _, script = run "completion fish"
    assert.matches(" %-l spec ", script)
    for option in script:gmatch "\ncomplete [^\n]- %-l ([%w-]+)" do
      assert(texts.all:find("--" .. option, 1, true), option)
    end
  end)

  it("mentions each public name of the public modules and their objects", function()
    local p4spectec = require "p4spectec"
    local program = assert(p4spectec.check "examples/forward.p4")
    local switch = assert(program:start())
    local public = { p4spectec, program, program.spec, switch, switch:table "hosts" }
    for _, name in ipairs { "arch", "campaign", "generate", "pcap", "language", "prose" } do
      table.insert(public, (require("p4spectec." .. name)))
    end
    for _, object in ipairs(public) do
      for _, names in ipairs { object, getmetatable(object) } do
        for name in pairs(names) do
          assert(name:find "^_" or texts.all:find("[`.:]" .. name .. "[`(. ]"), name)
        end
      end
    end
  end)
end)
