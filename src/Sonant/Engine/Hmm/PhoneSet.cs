namespace Sonant.Hmm;

/// <summary>The units of a model, numbered. The first two are always silence and the filler for unknown speech.</summary>
internal sealed class PhoneSet
{
    public const int Silence = 0;
    public const int Filler = 1;
    public const int FirstSpeechPhone = 2;
    public const int MaxPhoneCount = 1000;
    public const string SilenceName = "sil";

    private static readonly string[] SilenceNames = [SilenceName, "<sil>", "h#", "pau"], FillerNames = ["spn", "nsn", "<unk>"];
    private readonly Dictionary<string, int> idByName;

    /// <summary>Keeps the order of <paramref name="speechPhones"/>, less repeats and any names of silence or the filler.</summary>
    public PhoneSet(IEnumerable<string> speechPhones)
    {
        Names = [SilenceName, FillerNames[0], .. speechPhones.Where(name => FindReserved(name) is null).Distinct()];
        idByName = Names.Index().ToDictionary(phone => phone.Item, phone => phone.Index);
    }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<string> SpeechPhoneNames => Names.Skip(FirstSpeechPhone);

    public int Count => Names.Count;

    public string this[int phone] => Names[phone];

    /// <summary>The phone of exactly this name, or null.</summary>
    public int? Find(string name) => idByName.TryGetValue(name, out int phone) ? phone : FindReserved(name);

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

        var folded = new Dictionary<string, int>(idByName, anyCase);
        return name => folded.TryGetValue(name, out int phone) ? phone : FindReserved(name);
    }

    private static int? FindReserved(string name) =>
        SilenceNames.Contains(name, StringComparer.OrdinalIgnoreCase) ? Silence
        : FillerNames.Contains(name, StringComparer.OrdinalIgnoreCase) ? Filler
        : null;
}
