# Completions for regex. Save this as ~/.config/fish/completions/regex.fish

function __regex_is_at_file
    # Unlike commandline -o, this keeps the signs of redirections.
    printf %s (commandline -pc | string collect) | read -lzat words
    set -l current (commandline -ct)
    test -n "$current"; and set -e words[-1]
    set -e words[1]
    set -l awaits_value false
    set -l has_expression false
    set -l flags_ended false
    for word in $words
        if $awaits_value
            set awaits_value false
        else if string match -qr -- '^[0-9&]?[<>]+$' $word
            set awaits_value true
        else if $flags_ended; or not string match -qr -- '^-.' $word
            set has_expression true
        else if test "$word" = --
            set flags_ended true
        else
            string match -qr -- '@TAKES_NEXT_WORD@$' $word
            and set awaits_value true
            string match -qr -- '@REPLACES_EXPRESSION@' $word
            and set has_expression true
        end
    end
    $has_expression; and not $awaits_value; or return 1
    $flags_ended; or not string match -q -- '-*' "$current"
end

complete -c regex -n 'not __regex_is_at_file' -f
@FLAGS@
