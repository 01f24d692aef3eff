using System.Runtime.InteropServices;

namespace Sonant.Text;

/// <summary>Gives words or phones integer ids from 0, in the order in which they first appear.</summary>
internal sealed class SymbolTable
{
    private readonly List<string> symbols = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> ids =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public int Count => symbols.Count;

    public string this[int id] => symbols[id];

    /// <summary>Returns the symbol's id, or -1 if the table lacks it.</summary>
    public int Find(ReadOnlySpan<char> symbol) => ids.TryGetValue(symbol, out int id) ? id : -1;

    /// <summary>Returns the symbol's id, and gives a new symbol the next free one.</summary>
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
