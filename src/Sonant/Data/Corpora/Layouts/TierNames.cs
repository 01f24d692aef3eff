using System.Text.RegularExpressions;
using Sonant.Annotations;

namespace Sonant.Corpora;

/// <summary>What a tier holds, going by its name. An earlier role makes a better transcript.</summary>
internal enum TierRole
{
    /// <summary>Whole turns, as in <c>tx@Anna</c> or <c>transcription</c>.</summary>
    Transcription,

    /// <summary>The name shows nothing, and is likely a speaker's.</summary>
    Unknown,

    /// <summary>Single words, as in <c>Anna - words</c>.</summary>
    Words,

    /// <summary>The name suits a speaker as well as a comment on speech, as <c>English</c> and <c>Tone</c> do.</summary>
    Ambiguous,

    /// <summary>A description of speech, such as its stress. It is the transcript only if no other tier can be.</summary>
    Description,

    /// <summary>Phones, notes, translations or glosses, which are the transcript only if the user says so.</summary>
    NotSpeech,
}

/// <summary>The conventions for naming tiers in Praat, ELAN, FLEx, Toolbox, CHAT and WebMAUS, in several languages.</summary>
internal static partial class TierNames
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    // The patterns match whole words of a name.
    private const string Start = @"(?<!\p{L})(";
    private const string End = @")(?!\p{L})";

    /// <summary>The role that the tier's name shows or, failing that, the name of its type in ELAN.</summary>
    public static TierRole RoleOf(Tier tier)
    {
        // In Praat a segment is a phone, but in ELAN it is often a turn.
        bool segmentsAreTurns = tier.Elan is not null && TierContent.HasPhrases(tier);
        string name = segmentsAreTurns ? SegmentPattern().Replace(tier.Name, "") : tier.Name;

        // What follows the @ is a speaker.
        TierRole role = NotSpeechPattern().IsMatch(name) ? TierRole.NotSpeech : RoleOf(name.Split('@')[0]);
        if (IsPlainWords(tier) && role != TierRole.NotSpeech)
        {
            return TierRole.Words;
        }

        if (role != TierRole.Unknown || tier.Elan is not { } elan)
        {
            return role;
        }

        // Many documents give one type to all their tiers, so a type is weaker evidence than a name.
        TierRole roleOfType = NotSpeechPattern().IsMatch(elan.Type) ? TierRole.NotSpeech : RoleOf(elan.Type);
        return elan.HasVocabulary || roleOfType >= TierRole.Ambiguous ? TierRole.Ambiguous : TierRole.Unknown;
    }

    /// <summary>Whether the name is one word for a transcription, and so leaves no room for a speaker's name.</summary>
    public static bool IsPlainTranscription(Tier tier) =>
        TranscriptionPattern().Match(tier.Name) is { Success: true } match && match.Length == tier.Name.Length;

    /// <summary>Whether the name is just <c>words</c>, with or without a speaker, as aligners write it.</summary>
    public static bool IsPlainWords(Tier tier) => tier.IsKind(Tier.Words) || tier.IsKind("word");

    private static TierRole RoleOf(string name) => WordBoundaryPattern().Replace(name, " ") switch
    {
        var words when DescriptionPattern().IsMatch(words) => TierRole.Description,
        var words when WordsPattern().IsMatch(words) => TierRole.Words,
        var words when TranscriptionPattern().IsMatch(words) => TierRole.Transcription,
        var words when AmbiguousPattern().IsMatch(words) => TierRole.Ambiguous,
        _ => TierRole.Unknown,
    };

    // Matches the place between two words of a name such as tonicVowel.
    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBoundaryPattern();

    [GeneratedRegex(Start + "segments?" + End, Options)]
    private static partial Regex SegmentPattern();

    [GeneratedRegex(
        Start + "phones?|phonemes?|segments?|syllables?|doubts|notes?|comments?|translations?|gloss(es)?|morphemes?" + End
        + "|^(ref|ft|fte|mb|ge|ps|nt)@",
        Options)]
    private static partial Regex NotSpeechPattern();

    // Matches translations, glosses, numbering, units below the word, prosody, notes, and such tiers of FLEx and WebMAUS.
    [GeneratedRegex(
        Start + "transl(ations?|ated)?|tradu(cci[oó]n|ctions?|[cç][aã]o|zione)|(ü|ue?)bersetzung(en)?|vertaling|översättning"
        + "|tłumaczenie|terjemahan|çeviri|перевод|翻译|翻譯|翻訳|번역|ترجمة"
        + "|gloss(es|en?|ing)?|glosas?|gloses?|gls|глоссы|morph(s|emes?|ology)?|morfemas?|part.of.speech|segnum|numbering"
        + @"|phon(e?s|[eè]me?s?|etics?)|fon(emas?|os)|syll\p{L}*|s[ií]labas?|silben?|vowels?|consonants?"
        + "|stress|tones|tobi|pitch|intonation|prosody|accents|breaks"
        + "|notes?|notas|notizen|comments?|commentaires?|comentarios?|comentários?|kommentare?|anmerkung(en)?|remarks?|примечания"
        + "|комментари[ий]|备注|noises?|gestures?|gaze"
        + "|(phrase|word)-(lit|pos|punct)|interlinear-text|kan-mau|kas-mau" + End,
        Options)]
    private static partial Regex DescriptionPattern();

    [GeneratedRegex(Start + "words?|wort|wörter|mots|palabras?|palavras?|woorden|слова|tokens?|ort-mau" + End, Options)]
    private static partial Regex WordsPattern();

    [GeneratedRegex(
        Start + @"tx|txt|text[eo]?|trs|trn|trans[ck]ri\p{L}*|trascrizione|orth?o?|orth?ogra\p{L}*|utterances?|utt|sentences?"
        + "|speech|транскрипция|текст|转写" + End,
        Options)]
    private static partial Regex TranscriptionPattern();

    // Matches abbreviations of Toolbox, CHAT and WebMAUS, other descriptions, and the usual languages of translation.
    [GeneratedRegex(
        Start + "f[tn][a-z]?|lit|free|trans|trad|tr|tl|g[elnr]|mb|ps|pos|nt|ref|id|nr|num|mor|gra|phon?|com|mau|ipa|seg"
        + "|lemmas?|numbers?|n[uú]m[eé]ros?|nummer|номер"
        + "|ton[eo]?|tons|tonos|accent|nota|misc|errors?|events?|topics?|codes?|language|meaning|title|paragraph"
        + "|english|spanish|french|german|portuguese|russian|chinese|indonesian|arabic|ingl[eéê]s|anglais|englisch|español"
        + "|français|deutsch|português|eng?|es|spa|fra?|de|deu|pt|ru|rus" + End,
        Options)]
    private static partial Regex AmbiguousPattern();
}
