using System.Runtime.InteropServices;

namespace Sonant.Text;

/// <summary>Numbers words or phones from 0, in the order in which they first appear.</summary>
internal sealed class SymbolTable
{
    private readonly List<string> symbols = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> ids =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public int Count => symbols.Count;

    public string this[int id] => symbols[id];

    /// <summary>The symbol's number, or -1.</summary>
    public int Find(ReadOnlySpan<char> symbol) => ids.TryGetValue(symbol, out int id) ? id : -1;

    /// <summary>The symbol's number, which is new if the symbol is.</summary>
    public int GetOrAdd(string symbol)
    {
        ref int id = ref CollectionsMarshal.GetValueRefOrAddDefault(ids.Dictionary, symbol, out bool known);
        if (!known)
        {
            id = symbols.Count;
            symbols.Add(symbol);
        }

        return id;
    }

    public string[] ToArray() => [.. symbols];
}
