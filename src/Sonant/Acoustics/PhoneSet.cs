namespace Sonant.Acoustics;

/// <summary>The units of a model, numbered. The first two are always silence and the filler for unknown speech.</summary>
internal sealed class PhoneSet
{
    public const int Silence = 0;
    public const int Filler = 1;
    public const int FirstSpoken = 2;
    public const int MostPhones = 1000;
    public const string SilenceName = "sil";

    private static readonly string[] SilenceNames = [SilenceName, "<sil>", "h#", "pau"], FillerNames = ["spn", "nsn", "<unk>"];
    private readonly Dictionary<string, int> numbers;

    /// <summary>Keeps the order of <paramref name="spoken"/>, less repeats and any names of silence or the filler.</summary>
    public PhoneSet(IEnumerable<string> spoken)
    {
        Names = [SilenceName, FillerNames[0], .. spoken.Where(name => Reserved(name) is null).Distinct()];
        numbers = Names.Index().ToDictionary(phone => phone.Item, phone => phone.Index);
    }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<string> Spoken => Names.Skip(FirstSpoken);

    public int Count => Names.Count;

    public string this[int phone] => Names[phone];

    /// <summary>The phone of exactly this name, or null.</summary>
    public int? Find(string name) => numbers.TryGetValue(name, out int phone) ? phone : Reserved(name);

    /// <summary>
    /// Maps another source's phone names, which are <paramref name="inventory"/>, to ours. Letter case is ignored only when
    /// neither side uses it to tell phones apart, as X-SAMPA does.
    /// </summary>
    public Func<string, int?> MatcherFor(IReadOnlyCollection<string> inventory)
    {
        StringComparer anyCase = StringComparer.OrdinalIgnoreCase;
        if (Names.Distinct(anyCase).Count() < Count || inventory.Distinct(anyCase).Count() < inventory.Count)
        {
            return Find;
        }

        var folded = new Dictionary<string, int>(numbers, anyCase);
        return name => folded.TryGetValue(name, out int phone) ? phone : Reserved(name);
    }

    private static int? Reserved(string name) =>
        SilenceNames.Contains(name, StringComparer.OrdinalIgnoreCase) ? Silence
        : FillerNames.Contains(name, StringComparer.OrdinalIgnoreCase) ? Filler
        : null;
}
