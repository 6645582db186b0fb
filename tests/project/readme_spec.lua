local function contents(path)
  local stream <close> = assert(io.open(path))
  return stream:read "a"
end

describe("the README", function()
  local readme = contents "README.md"

  it("has commands that work", function()
    local count = 0
    for command in readme:gmatch "\n(bin/p4spectec [^\n]*)" do
      assert.is_true(os.execute(command .. " >/dev/null"), command)
      count = count + 1
    end
    assert.is_true(count > 0)
  end)

  it("shows the script of examples/switch.lua", function()
    assert.matches(readme:match "```lua\n(.-)```", contents "examples/switch.lua", 1, true)
  end)
end)
