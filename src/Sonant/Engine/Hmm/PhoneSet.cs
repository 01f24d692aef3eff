namespace Sonant.Hmm;

/// <summary>
/// The symbol table of a model's phones (or letters, or discovered units). The first two are always silence and the filler,
/// which models unknown speech and noise.
/// </summary>
internal sealed class PhoneSet
{
    public const int Silence = 0;
    public const int Filler = 1;
    public const int FirstSpeechPhone = 2;
    public const int MaxPhoneCount = 1000;
    public const string SilenceName = "sil";

    private const string FillerName = "spn";

    // The names that common corpora and lexicons give to silence and the filler. They match in any letter case.
    private static readonly string[] SilenceNames = [SilenceName, "<sil>", "h#", "pau"];
    private static readonly string[] FillerNames = [FillerName, "nsn", "<unk>"];

    private readonly Dictionary<string, int> idByName;

    /// <summary>Numbers the phones in the order given, leaving out repeats and any names of silence or the filler.</summary>
    public PhoneSet(IEnumerable<string> speechPhones)
    {
        Names = [SilenceName, FillerName, .. speechPhones.Where(name => FindReserved(name) is null).Distinct()];
        idByName = Names.Index().ToDictionary(phone => phone.Item, phone => phone.Index);
    }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<string> SpeechPhoneNames => Names.Skip(FirstSpeechPhone);

    public int Count => Names.Count;

    public string this[int phone] => Names[phone];

    /// <summary>The phone of exactly this name, or silence or the filler for one of their usual names; otherwise null.</summary>
    public int? Find(string name) => idByName.TryGetValue(name, out int phone) ? phone : FindReserved(name);

    /// <summary>
    /// Returns a lookup like <see cref="Find"/> for the phone names of another source, such as a lexicon, which are listed in
    /// <paramref name="inventory"/>. It ignores letter case unless either side uses case to tell phones apart, as X-SAMPA does.
    /// </summary>
    public Func<string, int?> MatcherFor(IReadOnlyCollection<string> inventory)
    {
        if (DependsOnCase(Names) || DependsOnCase(inventory))
        {
            return Find;
        }

        var idByNameInAnyCase = new Dictionary<string, int>(idByName, StringComparer.OrdinalIgnoreCase);
        return name => idByNameInAnyCase.TryGetValue(name, out int phone) ? phone : FindReserved(name);
    }

    private static bool DependsOnCase(IReadOnlyCollection<string> names) =>
        names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Count;

    private static int? FindReserved(string name)
    {
        if (SilenceNames.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            return Silence;
        }

        return FillerNames.Contains(name, StringComparer.OrdinalIgnoreCase) ? Filler : null;
    }
}
