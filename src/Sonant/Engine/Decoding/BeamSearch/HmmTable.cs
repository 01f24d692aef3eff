using System.Runtime.Intrinsics;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>The first phones of a next word before which a word's last phone has one and the same HMM.</summary>
/// <param name="Id">The group's number in its <see cref="HmmTable"/>.</param>
/// <param name="Hmm">The index of the HMM in <see cref="HmmTable.Hmms"/>.</param>
/// <param name="Allows">True for each phone that is in the group.</param>
internal sealed record RightContextGroup(int Id, int Hmm, bool[] Allows)
{
    /// <summary>The phones that are in the group.</summary>
    public int[] Phones { get; } = [.. Enumerable.Range(0, Allows.Length).Where(phone => Allows[phone])];
}

/// <summary>The HMMs that a phone with a given left context has, for all its right contexts.</summary>
/// <param name="HmmByNextPhone">The index of its HMM before each phone of the same word.</param>
/// <param name="CrossWordGroups">The phones that may begin the next word, grouped by the HMM that they give it.</param>
internal sealed record FanOut(int[] HmmByNextPhone, RightContextGroup[] CrossWordGroups);

/// <summary>
/// Maps phones in context (logical HMMs, in HTK's terms) to the distinct sequences of tied states (physical HMMs), which it
/// numbers as a search meets them. Not thread-safe.
/// </summary>
/// <param name="hmms">The model's HMMs.</param>
/// <param name="wordsArePhones">
/// True in phone recognition. The true word boundaries are then unknown, so a phone may take the HMM of any position in a word.
/// </param>
internal sealed class HmmTable(HmmSet hmms, bool wordsArePhones = false)
{
    private readonly StructList<PackedHmm> packedHmms = new();
    private readonly Dictionary<(int First, int Second, int Third), int> hmmByStates = [];
    private readonly List<RightContextGroup> groups = [];

    // The key spells a group's Allows as a string, which compares by value.
    private readonly Dictionary<(int Hmm, string Allows), RightContextGroup> groupsByContent = [];

    // A row for each left neighbour and a column for each phone, filled on demand.
    private readonly FanOut?[] fanOuts = new FanOut?[Neighbour.CountFor(hmms.Phones.Count) * hmms.Phones.Count];
    private readonly bool[] dependsOnContext = [.. Enumerable.Range(0, hmms.Phones.Count).Select(hmms.Tree.DependsOnContext)];

    /// <summary>The HMMs met so far. <see cref="FanOutOf"/> may add more.</summary>
    public ReadOnlySpan<PackedHmm> Hmms => packedHmms.Span;

    public int StatesPerPhone => hmms.StatesPerPhone;

    public int PhoneCount => dependsOnContext.Length;

    /// <summary>The number of tied states.</summary>
    public int StateCount => hmms.Tree.StateCount;

    /// <summary>The tied states with which some phone begins.</summary>
    public int[] EntryStates { get; } =
        [.. Enumerable.Range(0, hmms.Phones.Count).SelectMany(phone => hmms.Tree.StatesAt(phone, 0))];

    public RightContextGroup GroupById(int id) => groups[id];

    /// <summary>
    /// The phone <paramref name="left"/>, or silence if <paramref name="phone"/> ignores its context, so that paths that differ
    /// only in such a context can merge.
    /// </summary>
    public int EffectiveLeftContext(int left, int phone) => dependsOnContext[phone] ? left : PhoneSet.Silence;

    /// <summary>The HMMs of <paramref name="phone"/> after the phone <paramref name="left"/>.</summary>
    public FanOut FanOutOf(int left, int phone, bool startsWord)
    {
        int leftNeighbour = Neighbour.Of(EffectiveLeftContext(left, phone), inOtherWord: startsWord);
        ref FanOut? fanOut = ref fanOuts[(leftNeighbour * PhoneCount) + phone];
        fanOut ??= BuildFanOut(leftNeighbour, phone);
        return fanOut;
    }

    private FanOut BuildFanOut(int leftNeighbour, int phone)
    {
        // Each variant gives the HMM, by next phone, that the phone may have at the end of a word of the search.
        List<int[]> variants = [HmmsByNextPhone(leftNeighbour, phone, endsWord: true)];
        int[] withinWord = HmmsByNextPhone(leftNeighbour, phone, endsWord: false);
        if (wordsArePhones)
        {
            // Any neighbour but a pause may in truth belong to the same word.
            int leftInSameWord = Neighbour.Of(Neighbour.PhoneOf(leftNeighbour), inOtherWord: leftNeighbour == Neighbour.Pause);
            variants.Add(withinWord);
            variants.Add(HmmsByNextPhone(leftInSameWord, phone, endsWord: true));
            variants.Add(HmmsByNextPhone(leftInSameWord, phone, endsWord: false));
        }

        IEnumerable<int> distinctHmms = variants.SelectMany(variant => variant).Distinct();
        return new FanOut(withinWord, [.. distinctHmms.Select(hmm => GetOrAddGroup(hmm, NextPhonesGiving(hmm, variants)))]);
    }

    private int[] HmmsByNextPhone(int leftNeighbour, int phone, bool endsWord)
    {
        var hmmByNextPhone = new int[PhoneCount];
        for (int next = 0; next < hmmByNextPhone.Length; next++)
        {
            int rightNeighbour = Neighbour.Of(next, inOtherWord: endsWord || next == PhoneSet.Silence);
            hmmByNextPhone[next] = GetOrAddHmm(leftNeighbour, phone, rightNeighbour);
        }

        return hmmByNextPhone;
    }

    // Marks the next phones before which some variant has this HMM.
    private bool[] NextPhonesGiving(int hmm, List<int[]> variants)
    {
        var allows = new bool[PhoneCount];
        foreach (int[] hmmByNextPhone in variants)
        {
            for (int next = 0; next < allows.Length; next++)
            {
                allows[next] |= hmmByNextPhone[next] == hmm;
            }
        }

        return allows;
    }

    private RightContextGroup GetOrAddGroup(int hmm, bool[] allows)
    {
        (int, string) key = (hmm, new string(Array.ConvertAll(allows, allowed => allowed ? '1' : '0')));
        if (!groupsByContent.TryGetValue(key, out RightContextGroup? group))
        {
            group = new RightContextGroup(groups.Count, hmm, allows);
            groups.Add(group);
            groupsByContent[key] = group;
        }

        return group;
    }

    private int GetOrAddHmm(int leftNeighbour, int phone, int rightNeighbour)
    {
        int StateAt(int position) =>
            hmms.Tree.StateOf(leftNeighbour, phone, rightNeighbour, Math.Min(position, StatesPerPhone - 1));

        (int First, int Second, int Third) states = (StateAt(0), StateAt(1), StateAt(2));
        if (!hmmByStates.TryGetValue(states, out int hmm))
        {
            hmm = packedHmms.Add(Pack(states.First, states.Second, states.Third));
            hmmByStates[states] = hmm;
        }

        return hmm;
    }

    private PackedHmm Pack(int first, int second, int third)
    {
        const float Impossible = LogDomain.Zero;
        float intoSecond = StatesPerPhone > 1 ? hmms.LogExit[first] : Impossible;
        float intoThird = StatesPerPhone > 2 ? hmms.LogExit[second] : Impossible;
        return new PackedHmm(
            LogLoop: Vector128.Create(Impossible, hmms.LogLoop[first], hmms.LogLoop[second], hmms.LogLoop[third]),
            LogAdvance: Vector128.Create(Impossible, 0, intoSecond, intoThird),
            first,
            second,
            third,
            LogExit: hmms.LogExit[third]);
    }
}
