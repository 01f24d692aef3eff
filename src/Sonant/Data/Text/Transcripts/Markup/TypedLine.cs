namespace Sonant.Text;

/// <summary>A line of a typed transcript, divided into speech and a heading, which may have a label and a stamp.</summary>
/// <param name="Text">The whole line.</param>
/// <param name="Speech">What follows the heading.</param>
internal sealed record TypedLine(string Text, string Speech)
{
    /// <summary>The label in the heading. Until <see cref="SpeakerLabels"/> has confirmed it, it may be spoken words.</summary>
    public SpeakerLabel? Label { get; init; }

    /// <summary>The stamp in the heading.</summary>
    public LineStamp? Stamp { get; init; }

    public bool HasHeading => Label is not null || Stamp is not null;

    /// <summary>The line with its label taken as speech. A stamp after the label is then a part of the speech too.</summary>
    public TypedLine WithoutLabel() => Label is null
        ? this
        : new TypedLine(Text, Text[Label.Index..]) { Stamp = Stamp is { FollowsLabel: false } ? Stamp : null };
}

/// <summary>A speaker's name, which starts at <paramref name="Index"/> in its line with any marks around it.</summary>
internal sealed record SpeakerLabel(string Name, LabelForm Form, int Index);

/// <summary>What sets a speaker's name apart from the words.</summary>
internal enum LabelForm
{
    /// <summary>A colon or a tab follows the name.</summary>
    Colon,

    /// <summary>The name is in brackets, or a dash follows it.</summary>
    BracketOrDash,

    /// <summary>Only a time stamp follows the name.</summary>
    Stamp,

    /// <summary>The name ends its line.</summary>
    Alone,

    /// <summary>The name is Q or A, and a full stop follows it.</summary>
    QuestionOrAnswer,
}

/// <summary>The time stamp in a line's heading, in seconds.</summary>
/// <param name="Start">When the line starts.</param>
/// <param name="End">When the line ends, if the stamp is a range.</param>
/// <param name="BareText">The stamp as it was typed if it has no brackets, and otherwise null.</param>
/// <param name="FollowsLabel">Whether the stamp comes after a label, and not at the start of the line.</param>
internal sealed record LineStamp(double Start, double? End, string? BareText, bool FollowsLabel);
